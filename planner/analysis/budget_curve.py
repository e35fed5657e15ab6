"""The budget curve: the best plan at each of a study's budgets."""

from typing import NamedTuple

from planner import studies
from planner.analysis.appraisal.case import Case
from planner.analysis.appraisal.verdict import ratio
from planner.analysis.headline import summary
from planner.core.forecast.schema import is_forecast
from planner.core.scenario.scenario import Scenario
from planner.core.showing import layers as look
from planner.core.showing.charts import Chart, Curves, Mark, Series
from planner.core.solving.result import Result
from planner.core.solving.run import Options
from planner.core.solving.study import BudgetCurve
from planner.core.words import about, number
from planner.running import sweeps
from planner.running.plan_sharing import better_of, cannot_help
from planner.running.task import Task

# More money stops paying at the least budget that buys this share of all that the largest one adds.
_NEARLY_ALL = 0.95
_AS_GOOD = 0.005


def _curve_of(scenario: Scenario) -> BudgetCurve:
    curve = studies.get(scenario.study).budget_curve
    assert curve
    return curve


def tasks(scenario: Scenario, budgets: list[float], options: Options) -> list[Task]:
    """Always by the curve's own method: a slow one would take all day."""
    curve = _curve_of(scenario)
    options = Options(curve.method, curve.time_limit, options.seed, options.iterations)
    return sweeps.tasks(scenario.replace(**curve.settings), {"budget": budgets}, options)


def key(scenario: Scenario, span: list[float], options: Options) -> object:
    """Equal for scenarios that have the same curve."""
    return scenario.replace(budget=0, **_curve_of(scenario).settings), span, options.seed


def with_this_plan(current: Result, points: list[tuple[Scenario, Result]]) -> list[tuple[Scenario, Result]]:
    """The plan on show had a longer search than the points, so it may beat those that can pay for it."""
    return [
        (point, own if cannot_help(point, own, current) else better_of(point, own, current)) for point, own in points
    ]


class BestValue(NamedTuple):
    scenario: Scenario
    result: Result
    npv: float
    bcr: float | None
    beats_this_plan: bool

    @property
    def sentence(self) -> str:
        unit = self.scenario.settings["money_unit"]
        budget, worth = (f"{amount} {unit}" for amount in (number(self.scenario.settings["budget"]), about(self.npv)))
        if self.npv <= 0:
            return f"No budget pays at the central assumptions. The loss is least at {budget}."
        if not self.beats_this_plan:
            return f"No other budget gives a better net present value than this plan's {worth}."
        return f"The best net present value is {worth}, at a budget of {budget}. Its ratio is {ratio(self.bcr)}."


def best_value(scenario: Scenario, current: Result, points: list[tuple[Scenario, Result]]) -> BestValue | None:
    """Among the plans that build something. None without a forecast."""
    if not (is_forecast(scenario) and studies.get(scenario.study).business):
        return None
    plans = [(scenario, current), *points]
    flows = [(plan, Case(*plan).flow) for plan in plans if plan[1].has_plan and plan[1].indicators["cost"]]
    if not flows:
        return None
    # Of nearly equal plans, the analyst's own is best, and then the cheapest.
    enough = max(flow.npv - _AS_GOOD * abs(flow.npv) for _, flow in flows)
    plan, flow = next((plan, flow) for plan, flow in flows if flow.npv >= enough)
    return BestValue(*plan, float(flow.npv), flow.bcr, beats_this_plan=plan[1] is not current)


def charts(
    scenario: Scenario, current: Result, points: list[tuple[Scenario, Result]], span: list[float]
) -> list[Chart]:
    steps, planned = _curve_of(scenario).steps, [point for point in points if point[1].has_plan]
    return [_chart(scenario, current, points, span), *([steps(planned)] if steps and len(planned) > 1 else [])]


def _chart(scenario: Scenario, current: Result, points: list[tuple[Scenario, Result]], span: list[float]) -> Curves:
    """`points` are those of the span's budgets that are solved so far."""
    curve, unit = _curve_of(scenario), scenario.settings["money_unit"]
    planned = [(point, result) for point, result in points if result.has_plan]
    budgets = [point.settings["budget"] for point, _ in planned]
    benefits = [curve.benefit(point, result) for point, result in planned]
    notes = [summary(point, result) for point, result in planned]
    marks = []
    if current.has_plan:
        marks.append(Mark("This plan", look.ACCENT, scenario.settings["budget"], curve.benefit(scenario, current)))
    caption = "Each point is the best plan that was found for that budget."
    if len(points) == len(span) and (best := best_value(scenario, current, points)):
        if best.npv > 0:
            at = best.scenario.settings["budget"], curve.benefit(best.scenario, best.result)
            marks.append(Mark("Best net present value", look.GREEN, *at, below=True))
        caption += f" {best.sentence}"
    elif len(points) == len(span) and planned:
        enough = benefits[0] + _NEARLY_ALL * (max(benefits) - benefits[0])
        knee = next(index for index, benefit in enumerate(benefits) if benefit >= enough)
        if knee < len(planned) - 1:
            marks.append(Mark("More money stops paying", look.MID_GREY, budgets[knee], benefits[knee], below=True))
            caption += f" Above {number(budgets[knee])} {unit}, more money adds little."
        else:
            caption += " More money still adds benefit at the largest budget shown."
    if len(planned) < len(points):
        caption += " Budgets with no plan are not shown."
    series = [Series("", kind, look.GAIN, budgets, benefits, notes) for kind in ("steps", "points")]
    x_range = (min(span[0], scenario.settings["budget"]), span[-1])
    x_title, y_title = f"Budget ({unit})", curve.benefit_title(scenario)
    return Curves("What does more money buy?", x_title, y_title, series, marks, (), x_range, caption=caption)
