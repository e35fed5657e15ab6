"""The demand as the methods see it: only what a plan can win, with a row and its way back as one."""

from dataclasses import dataclass

import numpy as np

from planner.core.geometry import Floats, Ints
from planner.core.graphs import shortest_times
from planner.studies.metro.problem import SLACK_KM, Problem
from planner.studies.metro.travel import best_rides


@dataclass(frozen=True)
class Pairs:
    """Sorted by origin. Winning one takes `worth`, less `per_km` times its route, off the objective."""

    origins: Ints
    destinations: Ints
    limits: Floats
    worth: Floats
    per_km: Floats
    rides: Floats  # Between stations, with every link built.
    with_none_won: float  # The objective.
    with_all_won: float  # The same, by the shortest routes and at no cost. No plan does better.


def pairs_of(problem: Problem) -> Pairs:
    demand, settings, size = problem.demand, problem.settings, len(problem.ids)
    rides = shortest_times(size, problem.ends[problem.allowed], problem.km[problem.allowed], np.arange(size))
    worth = settings.trips_weight * demand.trips + settings.route_weight * demand.limits
    routes = best_rides(demand, rides)[0]
    kept = (routes <= demand.limits + SLACK_KM) & (worth > 0)
    ends = np.sort([demand.origins, demand.destinations], axis=0)
    keys = np.column_stack([*ends, demand.limits.round(11)])[kept]
    merged, member = np.unique(keys, axis=0, return_inverse=True)
    return Pairs(
        origins=merged[:, 0].astype(np.int64),
        destinations=merged[:, 1].astype(np.int64),
        limits=merged[:, 2] + SLACK_KM,
        worth=np.bincount(member, worth[kept]).astype(float),
        per_km=settings.route_weight * np.bincount(member).astype(float),
        rides=rides,
        with_none_won=float(worth.sum()),
        with_all_won=float(worth[~kept].sum() + settings.route_weight * routes[kept].sum()),
    )
