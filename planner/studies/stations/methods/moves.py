"""Changes to a plan that keep every rule: the steps of the greedy method and of the search."""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from planner.studies.stations.engine.placer import Placer
from planner.studies.stations.problem import Plan, Site
from planner.studies.stations.room import Window, free_windows, leaving_room, within

ROUGH, FINE = 1e-4, 1e-7
_POLISHED = 1e-11


def without(plan: Plan, *sites: Site) -> Plan:
    return tuple(site for site in plan if site not in sites)


def _windows_for(placer: Placer, site: Site, held: Plan) -> list[Window]:
    if site.km in placer.problem.pins:
        return [(site.km, site.km)]
    return free_windows(placer.problem, [other.km for other in held])


def relocate(placer: Placer, plan: Plan, site: Site, loss: float) -> tuple[Plan, float]:
    """Moves one station and its junction to their best place anywhere."""
    held = without(plan, site)
    reach = placer.problem.reach(len(plan)) - placer.link_km(held)
    found = placer.place_one(held, _windows_for(placer, site, held), reach, ROUGH, loss)
    return found.plan or plan, found.loss


def slide(placer: Placer, plan: Plan, sites: Sequence[Site], gap: float, loss: float) -> tuple[Plan, float]:
    """Moves one or two stations together, each keeping its road and its stretch of the line."""
    held = without(plan, *sites)
    box = []
    for site in sites:
        windows = _windows_for(placer, site, held)
        low, high = next((w for w in windows if w[0] <= site.km <= w[1]), (site.km, site.km))
        box.append((low, high, 0.0, 1.0, site.road))
    reach = placer.problem.reach(len(plan)) - placer.link_km(held)
    found = placer.place(held, [np.array([box], dtype=float)], reach, gap, loss, most_dives=40)
    return found.plan or plan, found.loss


def slide_rivals(placer: Placer, plan: Plan, gap: float, loss: float) -> tuple[Plan, float]:
    """Slides each two stations that hold each other back, by their spacing or by sharing the last money."""
    problem = placer.problem
    for lower, upper in combinations(range(len(plan)), 2):
        links = [placer.link_km([plan[rank]]) for rank in (lower, upper)]
        money_is_short = problem.reach(len(plan)) - placer.link_km(plan) < 0.05 * max(links)
        if money_is_short or plan[upper].km - plan[lower].km < 1.01 * problem.spacing:
            plan, loss = slide(placer, plan, (plan[lower], plan[upper]), gap, loss)
    return plan, loss


def polish(placer: Placer, plan: Plan) -> Plan:
    plan, loss = slide_rivals(placer, plan, FINE, placer.loss(plan))
    for rank in range(len(plan)):
        plan, loss = slide(placer, plan, [plan[rank]], _POLISHED, loss)
    return plan


def add_station(
    placer: Placer,
    plan: Plan,
    count: int,
    gap: float,
    share_of_reach: float = 1.0,
    span: Window = (-math.inf, math.inf),
) -> Plan | None:
    """Adds the best station that leaves room, and some money, for a plan of `count`. Pins come first."""
    problem = placer.problem
    taken = [site.km for site in plan]
    pins = [(pin, pin) for pin in problem.pins if pin not in taken]
    free = free_windows(problem, taken)
    others = count - len(plan) - max(len(pins), 1)
    windows = pins[:1] or within(leaving_room(free, problem.spacing, others), *span)
    reach = problem.reach(count) - placer.link_km(plan)

    def shortest_link(where: list[Window]) -> float:
        return float(placer.cells(where, reach)[1].min(initial=math.inf))

    kept_back = sum(shortest_link([pin]) for pin in pins[1:]) + (others and others * shortest_link(free))
    least = shortest_link(windows)
    if not least + kept_back <= reach or least + kept_back == math.inf:
        return None
    return placer.place_one(plan, windows, max(least + 1e-12, share_of_reach * (reach - kept_back)), gap).plan
