"""The global optimum over continuous positions, for one and two stations, with a proved bound."""

import math

from planner.core.solving.run import Outcome
from planner.studies.stations.engine.placer import Placement
from planner.studies.stations.methods.job import Job, method
from planner.studies.stations.methods.moves import polish
from planner.studies.stations.problem import Plan

_GAPS = {1: 1e-6, 2: 5e-5}


def prove(job: Job, counts: list[int]) -> float:
    """Finds the best plan with any of those numbers of stations, and returns a bound on their loss."""
    bound = math.inf
    for count in counts:

        def on_progress(found: Placement, earlier: float = bound if count == counts[-1] else -math.inf) -> None:
            job.offer(found.plan, min(earlier, found.bound))

        reach = job.problem.reach(count)
        found = job.placer.place(
            (), job.placer.every_box(count), reach, _GAPS[count], job.loss, on_progress=on_progress
        )
        bound = min(bound, found.bound)
    job.offer(polish(job.placer, job.plan))
    return bound


@method
def solve(job: Job) -> Outcome[Plan]:
    return job.outcome(prove(job, job.small_counts("exact")))
