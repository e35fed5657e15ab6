"""The search, with a bound beside it."""

from functools import partial

from planner.core.solving.rounds import search_and_bound
from planner.core.solving.run import Outcome
from planner.studies.expansion.methods.benders import tighten
from planner.studies.expansion.methods.job import Job, method
from planner.studies.expansion.methods.search import begin_a_large_country, improve
from planner.studies.expansion.problem import Plan


def _bound(job: Job) -> bool:
    tighten(job)
    return job.is_proved


@method
def solve(job: Job) -> Outcome[Plan]:
    begin_a_large_country(job)
    return job.outcome(search_and_bound(job.run, partial(improve, job), partial(_bound, job), first_rounds=1))
