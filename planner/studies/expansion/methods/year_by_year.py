"""A large country's bound. Cuts on one network hold in every year, so a small model of the years can share them."""

import numpy as np

from planner.core.geometry import Floats
from planner.core.solving.benders import Benders, Settled, near
from planner.core.solving.gated_travel import Travel
from planner.core.solving.highs import Relaxation
from planner.core.solving.run import Run
from planner.studies.expansion.methods import by_stations
from planner.studies.expansion.methods.job import Job
from planner.studies.expansion.methods.master import Master
from planner.studies.expansion.methods.one_network import Ceiling, Network
from planner.studies.expansion.problem import NEVER, Problem

_GROUPS, _LINKS_TIMES_PERIODS, _SOME, _CLOSE_ENOUGH = 900, 8000, 0.03, 0.001
_SMALLER = (0.85, 0.6, 0.35, 0.15)  # Of the last network's cost.
_WITHOUT_ROUTES = 0.45  # Of the time. The rest goes to a second search, from that bound's tree.


def _price_of_a_year(problem: Problem) -> tuple[Floats, Floats]:
    """Of each candidate and each station, if it opens at once, against one period of travel with a weight of 1."""
    calendar, first, new = problem.calendar, problem.settings.build_periods, problem.candidates
    weights, paid = calendar.travel_weights[first:].sum() or 1.0, calendar.prices * calendar.spending_weights
    of_links, of_stations = (
        problem.cost_weight * own - calendar.residual[first] for own in (problem.paid_in[first] @ paid, paid[first])
    )
    per_km = problem.cost_weight * calendar.upkeep[first] + calendar.carbon[first]
    links = of_links * problem.links.cost[new] + per_km * problem.km[new]
    stations = of_stations * problem.stations.cost * ~problem.stations.existing
    return np.maximum(links, 0) / weights, np.maximum(stations, 0) / weights


def raise_bound(job: Job, ceilings: list[Ceiling], run: Run) -> None:
    """By the rules of building, where each period's travel gains at most what every ceiling allows."""
    problem, first = job.problem, job.problem.settings.build_periods
    is_small = len(problem.candidates) * problem.last <= _LINKS_TIMES_PERIODS
    master = Master(problem, np.arange(1, problem.last + 1) if is_small else np.array([problem.last]), is_light=True)
    if problem.logit:
        master.pay_for_the_km()
    model, unit, periods = master.model, master.unit, np.arange(first, problem.last + 1)
    gained = model.variables(len(periods), cost=-problem.calendar.travel_weights[periods])
    model.require((1, gained[-1]), (-1, gained), lower=0)
    for ceiling in ceilings:
        own = slice(0 if ceiling.is_for_all_periods else -1, None)
        model.require(
            (1, gained[own]), (-ceiling.slope, master.standing[periods[own] - 1]), upper=ceiling.tangent_level / unit
        )
        if ceiling.links.any():
            rows, blocks = model.rows(len(periods), upper=ceiling.level / unit), master.block_of[periods]
            model.add(rows, (1, gained))
            model.add(rows[:, None], (-ceiling.links / unit, master.links[blocks][:, problem.candidates]))
            model.add(rows[:, None], (-ceiling.stations / unit, master.stations[blocks]))
    if (solution := Relaxation(model, run).solve()).finished:
        job.raise_bound(job.annealer.objective(problem.nothing) + unit * solution.bound)


def by_routes(job: Job, travel: Travel, known: list[Ceiling]) -> None:
    """The network that pays best gives the cuts. Smaller ones then give ceilings from those same cuts."""
    problem, run = job.problem, job.run
    network = Network(problem, prices=_price_of_a_year(problem))
    benders = Benders(
        job, run, network.model, travel, network.links[None], weights=np.ones(1), most_groups=_GROUPS, unit=network.unit
    )
    if not benders.is_countable:
        return
    most, latest, due = problem.most_cost / network.unit, list[Ceiling](), [0.0]
    benders.relaxation.limit(network.cost, 0, most)

    def take(settled: Settled, is_last: bool = False) -> None:
        """A round of the small model takes a while, so it is solved ever more rarely."""
        latest[:] = [*latest[-2:], network.ceiling(settled)]
        job.favourites = problem.candidates[settled.steady[0] > _SOME] if len(latest) > 2 else job.favourites
        if is_last or run.seconds > due[0]:
            smaller = []
            for share in _SMALLER:
                benders.relaxation.limit(network.cost, 0, share * settled.values[network.cost[0]])
                smaller += [network.ceiling(own)] if (own := benders.solved(settled.steady)) else []
            benders.relaxation.limit(network.cost, 0, most)
            raise_bound(job, [*known, *latest, *smaller], run)
            due[0] = 1.6 * run.seconds

    start = near(job.best.links[problem.candidates] < NEVER)
    if settled := benders.settle(start, lambda bound: _CLOSE_ENOUGH * abs(bound), run.part(0.93), take):
        take(settled, is_last=True)


def tighten(job: Job, travel: Travel, routes_trips: bool) -> None:
    ceilings = by_stations.ceilings(job, travel, job.run.part(0.1 if routes_trips else _WITHOUT_ROUTES))
    raise_bound(job, ceilings, job.run)
    if routes_trips:
        by_routes(job, travel, ceilings)
