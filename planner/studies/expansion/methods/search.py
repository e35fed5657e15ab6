"""Rounds of annealing that grow longer. Some start afresh, and the others reheat the best plan."""

import math

from planner.core.run import Outcome, Run
from planner.studies.expansion.engine.annealer import Annealer
from planner.studies.expansion.methods.common import Job, method
from planner.studies.expansion.problem import Plan

_FIRST_MOVES, _GROWTH, _MOST_MOVES = 20_000, 1.2, 3_000_000
# Whether a round starts afresh, and how hot, against the worth of a usual link.
_ROUNDS = ((True, 0.3), (False, 0.1), (False, 0.2), (True, 0.15), (False, 0.05))
_AGREEING_STARTS = 4


def _worth_of_a_link(job: Job, annealer: Annealer) -> float:
    """Where travel gains far more than building costs, a move changes the objective by more than a link's price."""
    construction = annealer.excess(annealer.draft(job.best.plan))[0]
    gain = annealer.objective(job.problem.nothing) - (job.best.objective - construction)
    return annealer.rules.link_price * math.sqrt(min(max(gain / (construction or math.inf), 1.0), 1e4))


def improve(job: Job, run: Run, seed: int) -> int:
    """Until time is up, or several fresh starts end at the best plan. Returns the number of rounds."""
    annealer, moves, rounds = Annealer(job.problem, run, seed), float(_FIRST_MOVES), 0
    fresh_ends: list[float] = []
    while not (run.expired or job.is_proved or rounds == run.iterations):
        afresh, heat = _ROUNDS[rounds % len(_ROUNDS)]
        began = run.seconds
        found = annealer.round(None if afresh else job.best.plan, int(moves), heat * _worth_of_a_link(job, annealer))
        job.offer(found)
        fresh_ends += [found.objective] if found and afresh else []
        rounds += 1
        in_time_left = 0.95 * moves * run.seconds_left / (run.seconds - began)
        moves = min(moves * _GROWTH, _MOST_MOVES)
        if run.iterations is None:
            # A round that is cut short never cools.
            moves = max(min(moves, in_time_left), _FIRST_MOVES / 10)
            if sum(end <= job.best.objective * (1 + 1e-9) for end in fresh_ends) >= _AGREEING_STARTS:
                break
    return rounds


@method
def solve(job: Job) -> Outcome[Plan]:
    return job.outcome(improve(job, job.run, job.run.seed))
