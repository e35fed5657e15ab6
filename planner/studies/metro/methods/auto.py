"""The search, with a bound beside it."""

from functools import partial

from planner.core.solving.rounds import search_and_bound
from planner.core.solving.run import Outcome
from planner.studies.metro.methods.benders import prove_a_forecast, tighten
from planner.studies.metro.methods.job import Job, method
from planner.studies.metro.methods.mip import prove
from planner.studies.metro.methods.riding import flows_needed
from planner.studies.metro.methods.search import improve
from planner.studies.metro.problem import Plan

_SMALL = 2_500  # Flows, or in a forecast pairs times links. The exact model of so small a city can finish.
_FIRST_ROUNDS = 6


def _bound(job: Job) -> bool:
    problem, pairs, run = job.problem, job.pairs, job.run
    size = len(pairs.rows) * len(problem.candidates) if problem.logit else flows_needed(problem, pairs, _SMALL)
    tighten(job, run.part(0.4 if size <= _SMALL else 1))
    if size <= _SMALL and not job.is_proved:
        (prove_a_forecast if problem.logit else prove)(job, run)
    return job.is_proved


@method
def solve(job: Job) -> Outcome[Plan]:
    return job.outcome(search_and_bound(job.run, partial(improve, job), partial(_bound, job), _FIRST_ROUNDS))
