"""Rounds of annealing that grow longer. Some start afresh, and the others reheat the best plan."""

from itertools import cycle

from planner.core.solving.rounds import Rounds
from planner.core.solving.run import Outcome, Run
from planner.studies.expansion.engine.annealer import Annealer
from planner.studies.expansion.methods.job import Job, method
from planner.studies.expansion.problem import Plan

_FIRST_MOVES, _GROWTH, _MOST_MOVES = 20_000, 1.2, 3_000_000
# Whether a round starts afresh, and how hot, against the worth of a usual link.
_ROUNDS = ((True, 0.3), (False, 0.1), (False, 0.2), (True, 0.15), (False, 0.05))
_AGREEING_STARTS = 4


def improve(job: Job, run: Run, seed: int) -> int:
    """Until time is up, or several fresh starts end at the best plan. Returns the number of rounds."""
    annealer, rounds = Annealer(job.problem, run, seed), Rounds(run, _FIRST_MOVES, _GROWTH, _MOST_MOVES)
    for moves, (afresh, heat) in zip(rounds, cycle(_ROUNDS), strict=False):
        worth = annealer.worth_of_a_link(job.best, job.objective)
        found = annealer.round(None if afresh else job.best, moves, heat * worth)
        job.offer(found)
        rounds.ends += [found.objective] if found and afresh else []
        if job.is_proved or rounds.may_stop(job.objective, _AGREEING_STARTS):
            break
    return rounds.count


@method
def solve(job: Job) -> Outcome[Plan]:
    return job.outcome(improve(job, job.run, job.run.seed))
