"""The mixed-integer model, asked only for plans that beat the search's."""

from dataclasses import replace

from planner.core.solving.highs import Relaxation
from planner.core.solving.result import OPTIMAL_GAP
from planner.core.solving.run import Outcome, Run
from planner.studies.metro.methods.benders import prove_a_forecast
from planner.studies.metro.methods.building import Building
from planner.studies.metro.methods.job import Job, method
from planner.studies.metro.methods.riding import add_routes, flows_needed
from planner.studies.metro.methods.search import improve
from planner.studies.metro.problem import Plan

_MOST_FLOWS = 150_000
_STARTING_ROUNDS, _DEAF_FOR = 10, 2


def formulation(job: Job, strong: bool = True) -> Building:
    building = Building(job.problem, job.problem.settings.cost_weight, strong)
    add_routes(building, job.pairs)
    return building


def prove(job: Job, run: Run, strong: bool = True) -> None:
    building, began = formulation(job, strong), run.seconds
    job.raise_bound(Relaxation(building.model, run).solve().bound)
    # HiGHS can be deaf to the clock for some times as long as its first relaxation takes.
    took = run.seconds - began
    run = replace(run, time_limit=run.time_limit - _DEAF_FOR * took)
    while not (run.expired or job.is_proved):
        cutoff = job.objective * (1 - 0.1 * OPTIMAL_GAP)
        solution = building.model.solve(run, 0.1 * OPTIMAL_GAP, cutoff, job.raise_bound)
        if solution.values is not None:
            job.offer(building.plan(solution.values))
        job.raise_bound(solution.bound)
        if solution.values is None or not building.forbid_unsound_lines(solution.values):
            break


def from_the_search(job: Job, strong: bool) -> Outcome[Plan]:
    run = job.run
    if not job.problem.logit and flows_needed(job.problem, job.pairs, _MOST_FLOWS) > _MOST_FLOWS:
        rounds = improve(job, run, run.seed)
        return job.outcome(rounds, f"The model would have over {_MOST_FLOWS:,} flows, so this is the search's plan.")
    improve(job, replace(run.part(0.2), iterations=_STARTING_ROUNDS), run.seed)
    if job.problem.logit:
        prove_a_forecast(job, run)
    else:
        prove(job, run, strong)
    return job.outcome()


@method
def solve(job: Job) -> Outcome[Plan]:
    return from_the_search(job, strong=True)
