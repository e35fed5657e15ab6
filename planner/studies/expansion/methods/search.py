"""Rounds of annealing that grow longer. Some start afresh, and the others reheat the best plan."""

from itertools import cycle

from planner.core.solving.rounds import Rounds
from planner.core.solving.run import Outcome, Run
from planner.studies.expansion.engine.annealer import Annealer, Found
from planner.studies.expansion.engine.corridors import Corridors
from planner.studies.expansion.engine.growing import grown
from planner.studies.expansion.methods.job import Job, method
from planner.studies.expansion.problem import NEVER, Plan
from planner.studies.expansion.travel import travel

_FIRST_MOVES, _GROWTH, _MOST_MOVES = 20_000, 1.2, 3_000_000
# Whether a round starts afresh, and how hot, against the worth of a usual link.
_ROUNDS = ((True, 0.3), (False, 0.1), (False, 0.2), (True, 0.15), (False, 0.05))
_AGREEING_STARTS = 4
# Once the bound favours some links, short starts among them come before each round.
_GUIDED_STARTS, _GUIDED_HEAT, _GUIDED_MOVES = 2, 0.22, 20_000
_LARGE, _WORK_OF_A_FIRST_ROUND, _QUICK_GROWTH, _HEAT_IN_A_LARGE_COUNTRY = 150, 3e8, 4, 0.5
_WIDE, _MOVES_AFTER_A_CHANGE, _HEATS_AFTER_A_CHANGE = (100, 300), 8000, (0.08, 0.04)  # The first is in cities.
_STRETCH = 30  # One long round ends better than several short ones.
_FOR_GROWING = 0.6  # Of the time, at most.


def _has_corridors(job: Job) -> bool:
    return bool(job.problem.logit) and _WIDE[0] <= len(job.problem.ids) <= _WIDE[1]


def _is_large(job: Job) -> bool:
    return len(job.problem.ids) >= _LARGE or _has_corridors(job)


def _improve_by_corridors(job: Job, run: Run, seed: int) -> int:
    """Each round changes the best plan in one region, and then lets all links and dates settle."""
    annealer, rounds = Annealer(job.problem, run, seed), 0
    corridors = Corridors(annealer, seed)
    while not (run.expired or job.is_proved or rounds >= run.iterations):
        worth, heat = annealer.worth_of_a_link(job.best, job.objective), _HEATS_AFTER_A_CHANGE[rounds % 2]
        job.offer(
            annealer.round(corridors.changed(job.best) if rounds else job.best, _MOVES_AFTER_A_CHANGE, heat * worth)
        )
        rounds += 1
    return rounds


def _improve_a_large_country(job: Job, run: Run, seed: int) -> int:
    """A usual round would not cool in time. So rounds shape only the last network, whose links then open early."""
    problem, annealer = job.problem, Annealer(job.problem, run, seed)
    annealer.count_only_the_last_network()
    best = _grown_on_the_favourites(job, run, seed) or Found(job.best, job.objective)
    rounds = Rounds(run, _WORK_OF_A_FIRST_ROUND / len(problem.ids) ** 2, _QUICK_GROWTH, _MOST_MOVES, _STRETCH)
    for moves in rounds:
        heat = _HEAT_IN_A_LARGE_COUNTRY * job.annealer.worth_of_a_link(*best)
        if found := annealer.round(best.plan, moves, heat):
            trips = travel(problem, found.plan.links < NEVER).link_trips
            for plan in (found.plan, annealer.with_busiest_first(found.plan, trips, at_any_cost=True)):
                job.offer(own := Found(plan, job.annealer.objective(plan)))
                best = min(best, own, key=lambda found: found.objective)
    return rounds.count


def _grown_on_the_favourites(job: Job, run: Run, seed: int) -> Found | None:
    """Growing link by link never reaches a large city that lies beyond small ones, but the bound's tree does."""
    if job.favourites is None:
        return None
    annealer = Annealer(job.problem, run, seed)
    plan = grown(annealer, grown(annealer, job.first_plan, among=job.favourites))
    job.offer(found := Found(plan, annealer.objective(plan)))
    return found


def begin_a_large_country(job: Job) -> None:
    """By growing its plan, since annealing would take most of a minute to get as far."""
    if _is_large(job):
        annealer = Annealer(job.problem, job.run.part(_FOR_GROWING), job.run.seed)
        plan = grown(annealer, job.best)
        job.offer(Found(plan, annealer.objective(plan)))


def improve(job: Job, run: Run, seed: int) -> int:
    """Until time is up, or several fresh starts end at the best plan. Returns the number of rounds."""
    if _has_corridors(job):
        return _improve_by_corridors(job, run, seed)
    if _is_large(job):
        return _improve_a_large_country(job, run, seed)
    annealer, rounds = Annealer(job.problem, run, seed), Rounds(run, _FIRST_MOVES, _GROWTH, _MOST_MOVES)
    for moves, (afresh, heat) in zip(rounds, cycle(_ROUNDS), strict=False):
        worth = annealer.worth_of_a_link(job.best, job.objective)
        for _ in range(0 if job.favourites is None else _GUIDED_STARTS):
            job.offer(annealer.round(None, min(moves, _GUIDED_MOVES), _GUIDED_HEAT * worth, among=job.favourites))
        found = annealer.round(None if afresh else job.best, moves, heat * worth)
        job.offer(found)
        rounds.ends += [found.objective] if found and afresh else []
        if job.is_proved or rounds.may_stop(job.objective, _AGREEING_STARTS):
            break
    return rounds.count


@method
def solve(job: Job) -> Outcome[Plan]:
    begin_a_large_country(job)
    return job.outcome(improve(job, job.run, job.run.seed))
