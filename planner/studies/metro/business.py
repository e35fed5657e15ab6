"""A plan's years and parts, for its business case."""

import numpy as np

from planner.core.forecast.business import Business, Yearly, built_then_run
from planner.core.forecast.market import indicators_of
from planner.studies.metro.lines import line_names, titled
from planner.studies.metro.problem import UNBUILT, Plan, Problem
from planner.studies.metro.travel import market, travel


def _yearly(problem: Problem, plan: Plan) -> Yearly:
    assert problem.logit
    before, after = travel(problem, problem.today), travel(problem, plan)
    hours = indicators_of(problem.logit, market(problem, before), market(problem, after))["hours_saved"]
    km, more_km = (
        problem.km @ (plan.built & ~problem.links.existing),
        problem.km @ (after.link_trips - before.link_trips),
    )
    return built_then_run(problem.scenario, problem.cost(plan.built), float(km), hours, float(more_km))


def _parts(problem: Problem, plan: Plan) -> list[tuple[str, Plan]]:
    return [
        (titled(name) + ", extension" * (line < len(problem.old_lines)), Plan(np.where(own, UNBUILT, plan.lines)))
        for line, name in line_names(problem, plan).items()
        if (own := (plan.lines == line) & ~problem.links.existing).any()
    ]


BUSINESS: Business[Problem, Plan] = Business(_yearly, _parts)
