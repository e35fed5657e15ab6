"""The search, with a bound beside it."""

from functools import partial

from planner.core.solving.rounds import search_and_bound
from planner.core.solving.run import Outcome
from planner.studies.expansion.methods.benders import tighten
from planner.studies.expansion.methods.job import Job, method
from planner.studies.expansion.methods.search import improve
from planner.studies.expansion.problem import Plan

_MOST_LINKS_TO_BOUND = 1200  # With more, no useful bound comes in minutes, and a second search pays better.


def _bound(job: Job) -> bool:
    if is_worth_it := len(job.problem.candidates) <= _MOST_LINKS_TO_BOUND:
        tighten(job)
    return is_worth_it


@method
def solve(job: Job) -> Outcome[Plan]:
    return job.outcome(search_and_bound(job.run, partial(improve, job), partial(_bound, job), first_rounds=1))
