"""How sure a result is, in plain words."""

import math

from planner.core.scenario.scenario import Scenario, has_choices
from planner.core.solving.result import Result
from planner.core.words import number


def certainty(result: Result, scenario: Scenario | None = None) -> str:
    """With the scenario, it also owns to what the analyst forced or banned."""
    is_bound = result.has_plan and result.bound is not None and scenario is not None and has_choices(scenario)
    return _of_the_search(result) + ", given your choices" * is_bound


def _of_the_search(result: Result) -> str:
    if result.status == "optimal":
        return "Proved best"
    if result.status == "infeasible":
        return "Breaks the rules" if result.method == "score" else "No plan can keep the rules"
    if result.status == "no_plan":
        return "No plan found"
    if result.method == "score":
        return "Keeps every rule"
    if result.gap is not None and result.gap < 1:
        # Rounded up, so that the claim holds.
        scale = 10 ** (1 - math.floor(math.log10(100 * result.gap)))
        return f"Within {number(math.ceil(100 * result.gap * scale - 1e-9) / scale)}% of the best possible"
    return f"Best found in {number(max(result.seconds, 0.1), 1)} s"
