"""The problem that the methods see, and its solutions."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from planner.core.geometry import Floats, Ints
from planner.core.graphs import one_way_times

NONE = -1
TINY = 1e-7  # An amount that is only rounding.


class Arcs(NamedTuple):
    tail: Ints
    head: Ints
    cost: Floats  # For each unit.
    hours: Floats
    capacity: Floats  # Of each vehicle or, where it needs none, in all.
    taken: Floats  # Of that capacity, already.
    service: Ints  # Whose vehicles carry it, or NONE. No service has two arcs.


class Services(NamedTuple):
    """In a network of their own, in which as many vehicles leave each node as arrive."""

    tail: Ints
    head: Ints
    cost: Floats  # For each vehicle.
    least: Ints
    most: Ints
    groups: Ints  # Two for each, or NONE.
    limits: Ints  # By group: the most vehicles of its services together.


class Loads(NamedTuple):
    origin: Ints
    goal: Ints
    amount: Floats
    per_hour: Floats
    direct: Floats  # The cost of each unit that goes round the network. Infinite if none may.


class Path(NamedTuple):
    load: int
    arcs: tuple[int, ...]  # Last first. None, for what goes round the network.
    amount: float


@dataclass(frozen=True)
class Solution:
    vehicles: Ints
    paths: list[Path]


@dataclass(frozen=True)
class Network:
    nodes: int
    arcs: Arcs
    services: Services
    loads: Loads
    musts: tuple[Ints, ...] = ()  # Of each of these sets of services, at least one runs.

    @cached_property
    def depots(self) -> int:
        """The nodes of the services' network."""
        return int(np.append(self.services.tail, self.services.head).max(initial=0)) + 1

    @cached_property
    def arc_of(self) -> Ints:
        arcs = np.flatnonzero(self.arcs.service != NONE)
        return arcs[np.argsort(self.arcs.service[arcs])]

    def _least_costs(self, ends: Ints, sources: Ints) -> Floats:
        far, has_room = np.zeros((len(sources), self.nodes)), self.arcs.capacity > TINY
        for per_hour in np.unique(self.loads.per_hour):
            own = self.loads.per_hour == per_hour
            starts, rows = np.unique(sources[own], return_inverse=True)
            far[own] = one_way_times(
                self.nodes, ends[has_room], (self.arcs.cost + per_hour * self.arcs.hours)[has_room], starts
            )[rows]
        return far

    @cached_property
    def to_goal(self) -> Floats:
        """By load and node, with every arc open and free."""
        return self._least_costs(np.column_stack([self.arcs.head, self.arcs.tail]), self.loads.goal)

    @cached_property
    def from_origin(self) -> Floats:
        return self._least_costs(np.column_stack([self.arcs.tail, self.arcs.head]), self.loads.origin)

    @cached_property
    def fallback(self) -> Floats:
        """The direct cost or, where there is none, a fine that any way through the network should beat."""
        arcs, loads = self.arcs, self.loads
        dearest = np.sort(arcs.cost + loads.per_hour.max(initial=0) * arcs.hours)[-self.nodes :].sum()
        fine = 2 * (dearest + np.sort(self.services.cost)[-self.depots :].sum() / np.maximum(loads.amount, TINY)) + 1
        return np.where(np.isfinite(loads.direct), loads.direct, fine)

    @cached_property
    def vehicle_rows(self) -> tuple[sparse.csr_array, Floats, Floats]:
        """Balance at each depot, each group's limit, and each must: the rows, with their least and most."""
        services, each = self.services, np.arange(len(self.services.cost))
        member, slot = np.nonzero(services.groups != NONE)
        rows = np.concatenate([services.tail, services.head, self.depots + services.groups[member, slot]])
        values = np.concatenate([np.ones(len(each)), -np.ones(len(each)), np.ones(len(member))])
        shape, even = (self.depots + len(services.limits), len(each)), np.zeros(self.depots)
        matrix = sparse.csr_array((values, (rows, np.concatenate([each, each, member]))), shape)
        matrix.eliminate_zeros()
        least = np.concatenate([even, np.full(len(services.limits), -np.inf), np.ones(len(self.musts))])
        most = np.concatenate([even, services.limits, np.full(len(self.musts), np.inf)])
        if self.musts:
            members = np.array([np.isin(each, must) for must in self.musts], float)
            matrix = sparse.vstack([matrix, sparse.csr_array(members)], "csr")
        return matrix, least, most

    def unit_cost(self, load: int, arcs: tuple[int, ...]) -> float:
        used = list(arcs)
        by_arcs = self.arcs.cost[used].sum() + self.loads.per_hour[load] * self.arcs.hours[used].sum()
        return float(by_arcs if arcs else self.loads.direct[load])

    def cost(self, solution: Solution) -> float:
        """Infinite if it leaves behind what must go, or leaves out what must run."""
        if not all(solution.vehicles[must].any() for must in self.musts):
            return np.inf
        carrying = sum(path.amount * self.unit_cost(path.load, path.arcs) for path in solution.paths)
        return float(self.services.cost @ solution.vehicles + carrying)
