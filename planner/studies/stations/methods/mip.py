"""The papers' method: a mixed-integer model for each road, or pair of roads. For small cases."""

import math
from collections.abc import Iterator
from itertools import pairwise, product

import numpy as np

from planner.core.geometry import Floats
from planner.core.scenario.faults import Fault, InputError
from planner.core.solving.run import Outcome
from planner.studies.stations.engine.boxes import ROAD, make_affordable
from planner.studies.stations.engine.lines import shortest_link
from planner.studies.stations.methods.job import Job, method
from planner.studies.stations.methods.mip_model import RoadModel
from planner.studies.stations.problem import Plan, Site

_GAP = 5e-5
_MOST_ROUNDS = 40
_MOST_FLOWS = 150_000


def _straight_boxes(job: Job, count: int) -> Iterator[tuple[Floats, Floats]]:
    """Boxes within which line and roads are straight, each with its shortest links."""
    problem, reach = job.problem, job.problem.reach(count)

    def straight_parts(cell: Floats) -> Iterator[tuple[list[float], list[float]]]:
        low, high, road = cell[0], cell[1], int(cell[ROAD])
        bends, line = problem.rail.km, problem.roads.lines[road]
        shares = line.km / line.length if line.length else [0.0, 1.0]
        for km, share in product(pairwise([low, *bends[(bends > low) & (bends < high)], high]), pairwise(shares)):
            length, *spot = shortest_link(job.placer.lines, road, km[0], km[1], share[0], share[1], reach)
            if length < math.inf:
                yield [*km, *share, road], [*spot, length]

    for box in (box for batch in job.placer.every_box(count) for box in batch):
        for parts in product(*map(straight_parts, box)):
            ranges, closest = (np.array(column, dtype=float) for column in zip(*parts, strict=True))
            spaced = count == 1 or ranges[1, 1] - ranges[0, 0] >= problem.spacing - 1e-7
            if spaced and closest[:, 2].sum() <= reach:
                yield ranges, closest


def _solve_box(job: Job, box: Floats, closest: Floats) -> float:
    """Tightens the model at each answer until it agrees with the true loss. Returns the box's bound."""
    model, bound = RoadModel(job.problem, box), -math.inf
    for _ in range(_MOST_ROUNDS):
        cutoff = job.loss - _GAP * abs(job.loss)
        proved, spots = model.solve(job.run, _GAP / 5, cutoff)
        bound = max(bound, proved)
        if spots is None:
            break
        # The tangents let a link be slightly too long for the budget.
        if make_affordable(job.placer.lines, box, job.problem.spacing, job.problem.reach(len(box)), closest, spots):
            job.offer(
                tuple(
                    Site(km, int(road), share)
                    for (km, share, _), road in zip(spots.tolist(), box[:, ROAD], strict=True)
                )
            )
        if bound >= job.loss - _GAP * abs(job.loss):
            break
    return bound


@method
def solve(job: Job) -> Outcome[Plan]:
    pairs, roads = len(job.problem.demand.trips), len(job.problem.roads.ids)
    if pairs * 2 * roads > _MOST_FLOWS:
        problem = f"the method mip is for small cases, and this one has {pairs:,} pairs of towns and {roads:,} roads"
        raise InputError(Fault(problem, f"Use auto or exact, or keep pairs times roads under {_MOST_FLOWS // 2:,}"))
    bound = math.inf
    for count in job.small_counts("mip"):
        for box, closest in _straight_boxes(job, count):
            if job.run.expired:
                return job.outcome()
            bound = min(bound, _solve_box(job, box, closest))
    return job.outcome(bound)
