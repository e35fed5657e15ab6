"""The search, with a bound beside it."""

from functools import partial

from planner.core.solving.rounds import search_and_bound
from planner.core.solving.run import Outcome
from planner.studies.metro.methods.benders import tighten
from planner.studies.metro.methods.job import Job, method
from planner.studies.metro.methods.mip import prove
from planner.studies.metro.methods.riding import flows_needed
from planner.studies.metro.methods.search import improve
from planner.studies.metro.problem import Plan

# With more flows, no useful bound comes in a minute, and a second search pays better.
_MOST_FLOWS, _MOST_FLOWS_WITH_LINES = 40_000, 2_500
_MOST_PAIRS_TIMES_LINKS = 5_000_000
_FIRST_ROUNDS = 6


def _bound_a_forecast(job: Job) -> bool:
    problem, size = job.problem, len(job.pairs.rows) * len(job.problem.candidates)
    if size <= _MOST_PAIRS_TIMES_LINKS:
        is_small = problem.lines_matter and size <= _MOST_FLOWS_WITH_LINES
        tighten(job, job.run.part(0.4 if is_small else 1), with_lines=False)
        if is_small:
            tighten(job, job.run)
    return job.is_proved


def _bound(job: Job) -> bool:
    if job.problem.logit:
        return _bound_a_forecast(job)
    flows, lines_matter = flows_needed(job.problem, job.pairs, _MOST_FLOWS), job.problem.lines_matter
    if flows <= _MOST_FLOWS:
        is_small = lines_matter and flows <= _MOST_FLOWS_WITH_LINES
        prove(job, job.run.part(0.4 if is_small else 1), with_lines=False, patient=False)
        if is_small:
            prove(job, job.run)
    return job.is_proved


@method
def solve(job: Job) -> Outcome[Plan]:
    return job.outcome(search_and_bound(job.run, partial(improve, job), partial(_bound, job), _FIRST_ROUNDS))
