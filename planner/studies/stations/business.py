"""A plan's years and parts, for its business case."""

from planner.core.forecast.business import Business, Yearly, built_then_run
from planner.core.words import number
from planner.studies.stations.evaluate import evaluate
from planner.studies.stations.problem import Plan, Problem


def _yearly(problem: Problem, plan: Plan) -> Yearly:
    values = evaluate(problem, plan).indicators
    more_km = values["passenger_km"] - values["passenger_km_before"]
    return built_then_run(problem.scenario, values["cost"], values["link_km"], values["hours_saved"], more_km)


def _parts(problem: Problem, plan: Plan) -> list[tuple[str, Plan]]:
    rows, sites = evaluate(problem, plan).tables["stations"], tuple(sorted(plan))
    return [
        (f"Station near {row['near']}, km {number(row['km'])}", sites[:rank] + sites[rank + 1 :])
        for rank, row in enumerate(rows)
    ]


BUSINESS: Business[Problem, Plan] = Business(_yearly, _parts)
