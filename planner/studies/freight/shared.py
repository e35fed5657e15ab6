"""What the two studies have in common."""

from typing import Any

from planner.core.scenario.settings import setting
from planner.core.solving.study import warm_up_in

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
PACKAGE = __package__
warm_up = warm_up_in(PACKAGE)


def factor(title: str, help: str) -> Any:
    """A setting that scales a whole column."""
    return setting(1, title, help, unit="share", minimum=0, maximum=10)
