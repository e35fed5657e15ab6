"""Rounds of annealing that grow longer, each finished by tabu search."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from planner.core.compiled import random_state
from planner.core.geometry import Ints
from planner.core.run import Outcome, Run
from planner.studies.timetable.methods import loops
from planner.studies.timetable.methods.common import Job, method
from planner.studies.timetable.methods.costs import Costs
from planner.studies.timetable.methods.tabu import descend
from planner.studies.timetable.problem import Plan

_FIRST_SWEEPS, _GROWTH, _MOST_SWEEPS, _WORK_BETWEEN_LOOKS = 200, 2.0, 2_000_000, 20_000_000
_HOT, _COLD = 0.6, 0.03  # Against how much a usual group's cost varies with its choice.
_AGREEING_STARTS = 5


def crossed(costs: Costs, one: Ints, other: Ints) -> Ints:
    """Where two plans differ in patches that do not meet, each patch is taken from the better."""
    differs, graph, groups = one != other, costs.graph, np.arange(len(one))
    inside = costs.pairs[differs[costs.pairs].all(axis=1)]
    patch = csgraph.connected_components(sparse.coo_array((np.ones(len(inside)), inside.T), (len(one),) * 2), False)[1]
    was, now = (
        costs.tables[np.arange(len(costs.pairs)), plan[costs.pairs] @ (-1, 1) + costs.choices - 1]
        for plan in (one, other)
    )
    owner = np.where(differs[costs.pairs[:, 0]], costs.pairs[:, 0], costs.pairs[:, 1])
    change = np.bincount(
        np.append(patch, patch[owner]), np.append(graph.own[groups, other] - graph.own[groups, one], now - was)
    )
    return np.where(change[patch] < 0, other, one)


def improve(job: Job, run: Run, seed: int) -> int:
    """Until time is up, or several rounds end at the best plan. Returns their number."""
    graph, random, sweeps, ends = job.costs.graph, random_state(seed), float(_FIRST_SWEEPS), list[float]()
    prices, odds = np.zeros_like(graph.own), np.zeros(job.costs.choices)
    loops.price(graph, job.costs.staying, prices)
    usual = float(np.median(np.std(prices, axis=1, where=np.isfinite(prices)))) or 1.0
    while not (run.expired or len(ends) == run.iterations):
        began, chosen, heats = run.seconds, job.best.copy(), usual * np.geomspace(_HOT, _COLD, int(sweeps))
        loops.price(graph, chosen, prices)
        for part in np.array_split(
            heats, 1 + len(heats) * (graph.tables.size + 9 * prices.size) // _WORK_BETWEEN_LOOKS
        ):
            loops.anneal(graph, chosen, prices, odds, part, random)
            if run.expired:
                break
        took, chosen = run.seconds - began, descend(job, run, chosen, 100 + len(chosen), random)
        ends.append(job.costs.objective(chosen))
        job.offer(crossed(job.costs, job.best, chosen))
        in_time_left, sweeps = 0.9 * sweeps * run.seconds_left / took, min(sweeps * _GROWTH, _MOST_SWEEPS)
        if run.iterations is None:
            # A round that is cut short never cools, and one long round beats two short ones.
            sweeps = max(in_time_left if in_time_left < 3 * sweeps else sweeps, _FIRST_SWEEPS)
            if job.is_proved or sum(end <= job.objective * (1 + 1e-9) for end in ends) >= _AGREEING_STARTS:
                break
    return len(ends)


@method
def solve(job: Job) -> Outcome[Plan]:
    return job.outcome(improve(job, job.run, job.run.seed))
