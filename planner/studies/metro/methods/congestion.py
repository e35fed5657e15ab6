"""The trips that the best plan wins as the roads grow more congested."""

from planner.core.scenario.tables import Row
from planner.core.solving.run import Run
from planner.studies.metro.methods import search
from planner.studies.metro.problem import Problem, build
from planner.studies.metro.travel import travel

_SHARES = (0.7, 0.8, 0.9, 1.1, 1.25, 1.5, 1.75)  # Of the scenario's own congestion.


def rows(problem: Problem, run: Run) -> list[Row]:
    found = []
    for done, share in enumerate(_SHARES):
        congestion = min(round(share * (problem.settings.congestion or 1), 3), 100)
        other = build(problem.scenario.replace(congestion=congestion))
        if plan := search.solve(other, run.part(1 / (len(_SHARES) - done), at_most=1)).plan:
            found.append({"congestion": congestion, "trips": float(travel(other, plan).riders.sum())})
    return found
