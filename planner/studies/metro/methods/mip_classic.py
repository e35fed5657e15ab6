"""The weak formulation that the paper improves on."""

from planner.core.solving.run import Outcome
from planner.studies.metro.methods.job import Job, method
from planner.studies.metro.methods.mip import from_the_search
from planner.studies.metro.problem import Plan


@method
def solve(job: Job) -> Outcome[Plan]:
    return from_the_search(job, strong=False)
