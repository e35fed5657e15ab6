"""Searches on one core and, from the first good plan on, raises the bound on another."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from planner.core.run import Outcome
from planner.studies.expansion.methods.benders import tighten
from planner.studies.expansion.methods.common import Job, method
from planner.studies.expansion.methods.search import improve
from planner.studies.expansion.problem import Plan

_MOST_LINKS_TO_BOUND = 1200  # With more, no useful bound comes in minutes, and a second search pays better.


@method
def solve(job: Job) -> Outcome[Plan]:
    run = job.run
    if run.iterations is not None:
        return job.outcome(improve(job, run, run.seed))
    first = improve(job, replace(run, iterations=1), run.seed + 2**31)
    beside = run.part(1.0)
    with ThreadPoolExecutor(1) as thread:
        rounds = thread.submit(improve, job, beside, run.seed)
        try:
            if len(job.problem.candidates) <= _MOST_LINKS_TO_BOUND:
                tighten(job)
            else:
                improve(job, run, run.seed + 2**32)
        except BaseException:
            beside.time_limit = 0
            raise
    return job.outcome(first + rounds.result())
