"""What travel costs on a network, and where it goes. The scorer's own: it shares nothing with the search."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from planner.core.geometry import Flags, Floats
from planner.studies.expansion.problem import Problem


@dataclass(frozen=True)
class Travel:
    cost: float  # At today's prices.
    rail_trips: float
    passenger_km: float
    link_trips: Floats  # Both ways.


def _priced(rate: float, km: Floats) -> Floats:
    return np.multiply(rate, km, out=np.full_like(km, np.inf), where=np.isfinite(km))


def rail_costs(problem: Problem, is_open: Flags) -> tuple[Floats, Floats, Floats]:
    """For each pair: a trip's cost by rail, its shortest km, and the city before its last on that path."""
    settings, size = problem.settings, len(problem.ids)
    ends, km = problem.ends[is_open], problem.km[is_open]
    graph = sparse.csr_array((km, tuple(ends.T)), (size, size))
    shortest, before = csgraph.dijkstra(graph, directed=False, return_predecessors=True)
    starts, stops, km = np.append(*ends.T), np.append(*ends.T[::-1]), np.tile(km, 2)
    to_hub, costs = np.full((size, size), np.inf), np.full((size, size), np.inf)
    np.minimum.at(to_hub, starts, settings.first_rate * km[:, None] + _priced(settings.inner_rate, shortest)[stops])
    np.minimum.at(costs.T, stops, settings.last_rate * km[:, None] + to_hub.T[starts])
    costs[starts, stops] = np.minimum(costs[starts, stops], settings.first_rate * km)
    return costs, shortest, before


def travel(problem: Problem, is_open: Flags) -> Travel:
    by_rail, shortest, before = rail_costs(problem, is_open)
    otherwise = problem.settings.unserved_rate * problem.straight_km
    origins, at = np.nonzero((by_rail <= otherwise) & (problem.trips > 0))
    trips = problem.trips[origins, at]
    rail_trips, passenger_km, link_trips = trips.sum(), trips @ shortest[origins, at], np.zeros(len(problem.km))
    while len(at):
        previous = before[origins, at].astype(np.int64)
        link_trips += np.bincount(problem.link_between[previous, at], trips, len(link_trips))
        onward = previous != origins
        origins, at, trips = origins[onward], previous[onward], trips[onward]
    cost = (problem.trips * np.minimum(by_rail, otherwise)).sum()
    return Travel(float(cost), float(rail_trips), float(passenger_km), link_trips)
