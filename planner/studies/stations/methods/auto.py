"""Proves the best plan where there can be at most two stations, and searches otherwise."""

from planner.core.solving.run import Outcome
from planner.studies.stations.methods.exact import prove
from planner.studies.stations.methods.job import MOST_PROVABLE, Job, method
from planner.studies.stations.methods.search import improve
from planner.studies.stations.problem import Plan


@method
def solve(job: Job) -> Outcome[Plan]:
    if job.allows(max(MOST_PROVABLE + 1, job.fewest)):
        return job.outcome(iterations=improve(job))
    counts = job.small_counts("auto")
    if MOST_PROVABLE in counts:
        # A good plan first: the proof prunes with it, and a Stop keeps it.
        improve(job, patience=0)
    return job.outcome(prove(job, counts))
