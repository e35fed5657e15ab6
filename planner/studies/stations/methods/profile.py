"""The objective along the whole line: one new station at each km, with its best affordable link."""

import numpy as np

from planner.core.scenario.tables import Row
from planner.core.solving.run import Run
from planner.studies.stations.engine.placer import Placer
from planner.studies.stations.problem import Problem
from planner.studies.stations.room import open_windows

_POINTS = 240


def along_the_line(problem: Problem, run: Run) -> list[Row]:
    """Rows of `km`, `objective` and `before`. `stretch` changes wherever the curve is broken."""
    placer = Placer(problem, run)
    before = problem.sign * placer.loss(())
    rows: list[Row] = []
    stretch = 0
    for low, high in open_windows(problem, ()):
        stretch += 1
        for km in np.unique(np.linspace(low, high, 2 + int(_POINTS * (high - low) / problem.rail.length))).tolist():
            found = placer.place_one((), [(km, km)], problem.reach(1), gap=1e-5)
            if run.expired:
                return rows
            if found.plan is None:
                stretch += 1
            else:
                rows.append({"km": km, "objective": problem.sign * found.loss, "before": before, "stretch": stretch})
    return rows
