"""Grows a plan link by link, each time by the one that returns most for its cost."""

from itertools import takewhile

import numpy as np

from planner.core.geometry import Ints
from planner.studies.expansion.engine.annealer import Annealer
from planner.studies.expansion.engine.paths import add_link, gain_of_link, shortest_over
from planner.studies.expansion.problem import NEVER, Plan

_LINKS_BETWEEN_SURVEYS = 20  # A link's return mostly falls as others come, so between them only the best is checked.
_MOST_MISFITS = 30  # Links in a row that would break a rule.


class _Gains:
    """What travel gains from one more link, over all years. It is a guide only: it knows no hubs and no dates."""

    def __init__(self, annealer: Annealer, links: Ints) -> None:
        self._network, demand = annealer.network, annealer.demand
        self._shortest, self._slope = shortest_over(self._network, links), demand.riders.slope
        shape, self._sides = self._shortest.shape, np.zeros((3, len(self._shortest)), np.int64)
        worth, self._ties = demand.trips * demand.inner_rate, demand.otherwise / demand.inner_rate
        if self._slope:
            cells, saving, riding, shifts, _ = demand.riders
            own = np.maximum(saving + riding, 0)  # At a small share, the two grow alike.
            worth, weighted = np.zeros((2, *shape))
            np.add.at(worth.ravel(), cells, own)
            np.add.at(weighted.ravel(), cells, own * shifts)
            self._ties = (weighted + weighted.T) / np.maximum(worth + worth.T, 1e-300) / self._slope
        self._worth = (worth + worth.T) * demand.weights.sum()

    def of(self, link: int) -> float:
        return gain_of_link(self._shortest, self._network, link, self._sides, self._worth, self._ties, self._slope)

    def add(self, link: int) -> None:
        add_link(self._shortest, self._network, link, self._sides)


def _with_link(annealer: Annealer, plan: Plan, link: int) -> Plan | None:
    """In the first period in which it breaks no rule."""
    links = plan.links.copy()
    for period in range(max(annealer.network.earliest[link], 1), annealer.problem.last + 1):
        links[link] = period
        larger = Plan(np.minimum(plan.stations, annealer.problem.with_first_links(links).stations), links)
        if not annealer.excess(draft := annealer.draft(larger))[1].any():
            return Plan(draft.opens[:-1], links)
    return None


def grown(annealer: Annealer, plan: Plan, among: Ints | None = None) -> Plan:
    """Until no link pays or fits, or time is up. If the plan keeps every rule, so does the larger one."""
    problem, gains = annealer.problem, _Gains(annealer, np.flatnonzero(plan.links < NEVER))
    allowed = problem.candidates if among is None else among
    free = allowed[plan.links[allowed] == NEVER]
    returns = np.full(len(problem.km), np.nan)  # As last worked out.

    def return_of(link: int) -> float:
        annealer.run.clock.count(annealer.seconds_to_travel)
        ends = problem.ends[link]
        cost = problem.links.cost[link] + problem.stations.cost[ends] @ (plan.stations[ends] == NEVER)
        return gains.of(link) / max(float(cost), 1e-9 * annealer.rules.link_price)

    def best_of(links: Ints) -> int:
        for link in takewhile(lambda _: not annealer.run.expired, links[np.isnan(returns[links])].tolist()):
            returns[link] = return_of(link)
        checked = -1
        while (best := int(links[returns[links].argmax()])) != checked and not annealer.run.expired:
            returns[best], checked = return_of(best), best
        return best

    added = misfits = 0
    while misfits < _MOST_MISFITS and not annealer.run.expired:
        has_station = plan.stations < NEVER
        in_reach = free[has_station[problem.ends[free]].any(axis=1) | (not (problem.must_join and has_station.any()))]
        if not (len(in_reach) and returns[link := best_of(in_reach)] > annealer.rules.cost_weight):
            break
        free, misfits = free[free != link], misfits + 1
        if larger := _with_link(annealer, plan, link):
            plan, added, misfits = larger, added + 1, 0
            gains.add(link)
            if added % _LINKS_BETWEEN_SURVEYS == 0:
                returns[:] = np.nan
    return plan
