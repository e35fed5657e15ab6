"""Rounds of annealing that grow longer. Some start afresh, and the others reheat the best plan."""

from planner.core.run import Outcome, Run
from planner.studies.metro.engine.anneal import Annealer
from planner.studies.metro.methods.common import Job, method
from planner.studies.metro.problem import Plan

_FIRST_MOVES, _GROWTH, _MOST_MOVES = 20_000, 1.25, 5_000_000
# Whether a round starts afresh, and how hot, against the worth of a usual link.
_ROUNDS = ((True, 0.4), (False, 0.15), (True, 0.25), (False, 0.08))
_AGREEING_STARTS = 5


def _worth_of_a_link(job: Job) -> float:
    gain, new = job.pairs.with_none_won - job.objective, job.best.built & ~job.problem.links.existing
    if new.any() and gain > 0:
        return gain / int(job.best.built.sum())
    return (job.pairs.with_none_won - job.pairs.with_all_won) / len(job.problem.ids) / 2 or 1.0


def improve(job: Job, run: Run, seed: int) -> int:
    """Until time is up, or several fresh starts end at the best plan. Returns the number of rounds."""
    annealer, moves, rounds = Annealer(job.problem, job.pairs, seed), float(_FIRST_MOVES), 0
    fresh_ends: list[float] = []
    while not (run.expired or rounds == run.iterations):
        (afresh, heat), began = _ROUNDS[rounds % len(_ROUNDS)], run.seconds
        if plan := annealer.round(job.start if afresh else job.best, int(moves), heat, _worth_of_a_link(job), run):
            fresh_ends += [job.offer(plan)][:afresh]
        rounds += 1
        in_time_left = 0.9 * moves * run.seconds_left / (run.seconds - began)
        moves = min(moves * _GROWTH, _MOST_MOVES)
        if run.iterations is None:
            # A round that is cut short never cools.
            moves = max(min(moves, in_time_left), _FIRST_MOVES / 10)
            agreeing = sum(end <= job.objective * (1 + 1e-9) for end in fresh_ends)
            if agreeing >= _AGREEING_STARTS or (job.is_proved and rounds >= len(_ROUNDS)):
                break
    return rounds


@method
def solve(job: Job) -> Outcome[Plan]:
    return job.outcome(improve(job, job.run, job.run.seed))
