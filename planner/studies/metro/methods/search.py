"""Rounds of annealing that grow longer. Some start afresh, and the others reheat the best plan."""

from itertools import cycle

from planner.core.solving.rounds import Rounds
from planner.core.solving.run import Outcome, Run
from planner.studies.metro.engine.annealer import Annealer
from planner.studies.metro.methods.job import Job, method
from planner.studies.metro.problem import Plan

_FIRST_MOVES, _GROWTH, _MOST_MOVES = 20_000, 1.25, 5_000_000
# Whether a round starts afresh, and how hot, against the worth of a usual link.
_ROUNDS = ((True, 0.4), (False, 0.15), (True, 0.25), (False, 0.08))
_AGREEING_STARTS = 5
_FROM_ALL_LINKS = 3  # Of so many fresh starts, all but one keep to the links that the bound favours.
# From so many stations, a usual round would not cool in time. Short ones all go on from the best plan.
_LARGE, _WORK_OF_A_FIRST_ROUND, _QUICK_GROWTH = 150, 3e7, 1.6
_ROUNDS_IN_A_LARGE_CITY = ((False, 0.05),)


def improve(job: Job, run: Run, seed: int) -> int:
    """Until time is up, or several fresh starts end at the best plan. Returns the number of rounds."""
    annealer, rounds = Annealer(job.problem, job.pairs, seed), Rounds(run, _FIRST_MOVES, _GROWTH, _MOST_MOVES)
    is_large = len(job.problem.ids) >= _LARGE and job.run.iterations is None
    if is_large:
        rounds = Rounds(run, _WORK_OF_A_FIRST_ROUND / len(job.problem.ids) ** 2, _QUICK_GROWTH, _MOST_MOVES, stretch=2)
    for moves, (afresh, heat) in zip(rounds, cycle(_ROUNDS_IN_A_LARGE_CITY if is_large else _ROUNDS), strict=False):
        # In a large city, scoring takes seconds, and must fit the limit too.
        own = run.part(1, at_most=job.run.seconds_left - job.seconds_to_score)
        if own.expired:
            break
        worth = annealer.worth_of_a_link(job.best, job.objective)
        among = job.favourites if afresh and rounds.count % _FROM_ALL_LINKS else None
        if job.favourites is not None and not is_large:
            annealer.keep_to(None if among is None else among | job.start.built)
        if plan := annealer.round(job.start if afresh else job.best, moves, heat, worth, own):
            rounds.ends += [job.offer(plan)][: afresh and among is None]
        # A proof says nothing of the cheaper of equal plans, so a few rounds still look for that.
        if rounds.may_stop(job.objective, _AGREEING_STARTS, job.is_proved and rounds.count >= len(_ROUNDS)):
            break
    return rounds.count


@method
def solve(job: Job) -> Outcome[Plan]:
    return job.outcome(improve(job, job.run, job.run.seed))
