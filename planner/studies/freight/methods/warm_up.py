"""Solves a toy network with the compiled loops, so that no real solve waits for the compiler."""

from planner.core.scenario.scenario import understand
from planner.core.solving.run import Run
from planner.studies.freight.design.problem import build
from planner.studies.freight.design.study import STUDY
from planner.studies.freight.methods import search, tabu


def warm_up() -> None:
    arcs = [
        {"id": ends, "from": ends[0], "to": ends[1], "fixed_cost": 1, "unit_cost": 1, "capacity": 2}
        for ends in ("AB", "BA")
    ]
    tables = {"arcs": arcs, "commodities": [{"id": "1", "from": "A", "to": "B", "amount": 1}]}
    problem = build(understand(STUDY.schema, {"tables": tables}))
    for method in (search, tabu):
        method.solve(problem, Run(iterations=1))
