"""One station after another, each at its best place given those before it."""

from planner.core.solving.run import Outcome
from planner.studies.stations.methods.job import Job, method
from planner.studies.stations.methods.moves import FINE, add_station
from planner.studies.stations.problem import Plan


def build_up(job: Job, plan: Plan, count: int, share_of_reach: float) -> Plan | None:
    grown: Plan | None = plan
    while grown is not None and len(grown) < count:
        share = 1.0 if len(grown) == count - 1 else share_of_reach
        grown = add_station(job.placer, grown, count, FINE, share)
    return grown


@method
def solve(job: Job) -> Outcome[Plan]:
    # An early station may take money that a later one needs, so a dead end is tried again with less.
    attempts = (build_up(job, (), job.fewest, share) for share in (1.0, 0.5, 0.2, 1e-9))
    plan = next((attempt for attempt in attempts if attempt is not None), None)
    if plan is None and not job.run.expired:
        job.messages.append("Placing stations one by one ran out of money, so this is the cheapest plan.")
    job.offer(plan)
    while job.allows(len(job.plan) + 1):
        count = len(job.plan) + 1
        job.offer(build_up(job, job.plan, count, 1.0))
        if len(job.plan) < count:
            break
    return job.outcome()
