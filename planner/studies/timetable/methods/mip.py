"""The mixed-integer model: a choice for each group, and for each pair the two choices together."""

from dataclasses import replace

import numpy as np

from planner.core.solving.highs import Model
from planner.core.solving.result import OPTIMAL_GAP
from planner.core.solving.run import Outcome
from planner.studies.timetable.methods.auto import tighten
from planner.studies.timetable.methods.job import Job, method
from planner.studies.timetable.methods.search import improve
from planner.studies.timetable.problem import Plan

_MOST_VARIABLES, _STARTING_ROUNDS = 100_000, 4


def prove(job: Job) -> None:
    costs, model = job.costs, Model()
    model.offset, allowed = costs.constant, np.isfinite(costs.own)
    takes = model.variables(costs.own.shape, upper=allowed, cost=np.where(allowed, costs.own, 0), integer=True)
    model.add(model.rows((len(takes), 1), 1, 1), (1, takes))
    both = model.variables((len(costs.pairs), costs.choices, costs.choices), cost=costs.square(slice(None)))
    for end, own_axis_first in enumerate((both, both.swapaxes(1, 2))):
        agrees = model.rows(both.shape[:2], 0, 0)
        model.add(agrees, (-1, takes[costs.pairs[:, end]]))
        model.add(agrees[..., None], (1, own_axis_first))
    solution = model.solve(job.run, 0.1 * OPTIMAL_GAP, job.objective * (1 - 0.1 * OPTIMAL_GAP), job.raise_bound)
    if solution.values is not None:
        job.offer(solution.values[takes].argmax(axis=1))
    job.raise_bound(solution.bound)


@method
def solve(job: Job) -> Outcome[Plan]:
    run = job.run
    tighten(job, run.part(0.1))
    if len(job.costs.pairs) * job.costs.choices**2 > _MOST_VARIABLES:
        rounds = improve(job, run, run.seed)
        return job.outcome(
            rounds, f"The model would have over {_MOST_VARIABLES:,} variables, so this is the search's plan."
        )
    improve(job, replace(run.part(0.2), iterations=_STARTING_ROUNDS), run.seed)
    prove(job)
    return job.outcome()
