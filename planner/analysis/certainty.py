"""How sure a result is, in plain words."""

from planner.analysis.accuracy import accuracy_of
from planner.analysis.headline import with_cautions
from planner.core.forecast.schema import is_forecast
from planner.core.scenario.scenario import Scenario, has_choices
from planner.core.solving.result import BREAKS_RULES, Result
from planner.core.words import at_least, number

_WIDE_GAP = 0.3  # "Within 80% of the best" would be read as 80% as good.


def certainty(result: Result, scenario: Scenario | None = None) -> str:
    """With the scenario, it also owns to what the analyst forced or banned."""
    is_bound = result.has_plan and result.bound is not None and scenario is not None and has_choices(scenario)
    return _of_the_search(result, scenario) + ", given your choices" * is_bound


def of_forecast_and_search(result: Result, scenario: Scenario) -> str:
    """A reader would take a gap that stands alone for the forecast's accuracy."""
    search = certainty(result, scenario)
    if not (result.has_plan and is_forecast(scenario)):
        return f"{search}."
    return f"{accuracy_of(scenario).in_brief}. The search: {search}."


def accuracy_is_in_a_caution(scenario: Scenario, result: Result) -> bool:
    """With no counts, the answer's own caution says how far riders can be out."""
    return is_forecast(scenario) and result.has_plan and not accuracy_of(scenario).counts


def caption(scenario: Scenario, result: Result) -> str:
    """For a map that stands alone."""
    is_in_a_caution = accuracy_is_in_a_caution(scenario, result)
    how_sure = (
        f"The search: {certainty(result, scenario)}." if is_in_a_caution else of_forecast_and_search(result, scenario)
    )
    return f"{with_cautions(scenario, result)} {how_sure}"


def _of_the_search(result: Result, scenario: Scenario | None) -> str:
    if result.status == "optimal":
        return "Proved best"
    if result.status == "infeasible":
        return "Breaks the rules" if result.method == "score" else "No plan can meet the rules"
    if result.status == "no_plan":
        return "No plan found"
    if result.method == "score":
        return "Breaks the rules" if BREAKS_RULES in result.messages else "Meets every rule"
    if result.gap is not None and _WIDE_GAP <= result.gap < 1:
        return f"A plan up to {at_least(100 * result.gap)}% better may exist"
    if result.gap is not None and result.gap < 1:
        return f"Within {at_least(100 * result.gap)}% of the best possible"
    if scenario and is_forecast(scenario) and result.objective is not None and result.bound is not None:
        return "Not proved"  # The gap is larger than the plan's own gain.
    return f"Best found in {number(max(result.seconds, 0.1), 1)} s"
