"""A plan's answer as users see it. With a forecast, it carries the verdict of the business case."""

import math
from dataclasses import replace

from planner import studies
from planner.analysis.accuracy import accuracy_of
from planner.analysis.appraisal import risk
from planner.analysis.appraisal.case import Case
from planner.analysis.appraisal.limits import DRAWS
from planner.analysis.appraisal.verdict import Verdict, verdict_on
from planner.core.forecast.schema import is_forecast
from planner.core.scenario.faults import InputError
from planner.core.scenario.scenario import Scenario, has_choices
from planner.core.solving.result import Result
from planner.core.solving.study import Answer

_FIGURES_BESIDE_THE_RATIO = 3


def verdict_of(scenario: Scenario, result: Result) -> Verdict | None:
    """None if the plan has no business case, or costs nothing."""
    if not (is_forecast(scenario) and studies.get(scenario.study).business and result.objective is not None):
        return None
    try:
        verdict = verdict_on(Case(scenario, result), risk.ranges_of(scenario), DRAWS, 0)
        return verdict if verdict.span and all(map(math.isfinite, verdict.span)) else None
    except InputError:  # The business case itself names the fault.
        return None


def _opening(scenario: Scenario, result: Result, verdict: Verdict) -> str:
    if result.method == "score":
        return "This plan is"
    if verdict.sentence.startswith("It pays"):
        return "Build"
    return "With your choices, the plan is" if has_choices(scenario) else "The best plan for the budget is"


def headline(scenario: Scenario, result: Result, verdict: Verdict | None = None) -> Answer:
    """A business case that was drawn in another way gives its own verdict."""
    answer = studies.get(scenario.study).answer(scenario, result)
    cautions = [accuracy_of(scenario).caution] if is_forecast(scenario) else []
    if answer.works and (verdict := verdict or verdict_of(scenario, result)) and verdict.call:
        sentence = f"{_opening(scenario, result, verdict)} {answer.works}. {verdict.sentence}"
        answer = replace(
            answer, sentence=sentence, figures=[*answer.figures[:_FIGURES_BESIDE_THE_RATIO], verdict.figure]
        )
        cautions.append(verdict.advice)
    elif answer.nearest and (verdict := verdict_of(scenario, answer.nearest)):
        answer = replace(answer, sentence=f"{answer.sentence} {verdict.sentence}")
    return replace(answer, cautions=[caution for caution in (*cautions, *answer.cautions) if caution])


def summary(scenario: Scenario, result: Result) -> str:
    """The answer's sentence, or why there is no plan."""
    return headline(scenario, result).sentence if result.has_plan else " ".join(result.messages)


def with_cautions(scenario: Scenario, result: Result) -> str:
    """For a sentence that stands alone."""
    if not result.has_plan:
        return summary(scenario, result)
    answer = headline(scenario, result)
    return " ".join([answer.sentence, *answer.cautions])
