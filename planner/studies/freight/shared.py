"""What the two studies have in common."""

import pkgutil
from collections.abc import Mapping
from functools import cache

from planner.core.study import Method

MOST_CELLS = 20_000_000  # Loads times arcs.
THESIS = (
    "M. B. Pedersen (2005), Optimization models and solution methods for intermodal transportation, PhD thesis, "
    "Technical University of Denmark"
)
METHODS = {
    "auto": ("Automatic", "The search, with a proof beside it where the network is small."),
    "search": ("Local search", "Reroutes flows and rebalances vehicles, with a bound from the linear model."),
    "mip": ("Mixed-integer model", "Plain HiGHS on the strong form. It proves the best plan of a small network."),
}


def methods(texts: Mapping[str, tuple[str, str]]) -> dict[str, Method]:
    return {name: Method(*words, f"{__package__}.methods.{name}:solve") for name, words in texts.items()}


@cache
def warm_up() -> None:
    pkgutil.resolve_name(f"{__package__}.warm_up:warm_up")()
