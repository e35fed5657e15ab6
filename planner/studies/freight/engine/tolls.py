"""A bound for networks too large for the linear model: capacity and balance are priced, and every load goes alone.

The prices follow Barahona and Anbil's volume algorithm: they move along the mean excess of many steps.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from planner.core.geometry import Floats
from planner.studies.freight.engine import state
from planner.studies.freight.engine.network import NONE, Network
from planner.studies.freight.engine.pricing import cheapest_paths

_MEMORY = 0.025  # The weight of the latest step in the means.
_FIRST_STEP, _LAST_STEP, _LONGER, _SHORTER, _PATIENCE = 0.1, 1e-4, 1.1, 0.66, 10


class _Priced(NamedTuple):
    bound: float
    tolls: Floats  # By arc.
    prices: Floats  # By row of the vehicles.
    flows: Floats
    vehicles: Floats


class Tolls:
    def __init__(self, network: Network) -> None:
        arcs, self._network = network.arcs, network
        self._graph, self._work = state.graph_of(network), state.work_for(network, 0)
        self._room = np.where(arcs.service == NONE, arcs.capacity, 0) - arcs.taken
        self._carries = arcs.capacity[network.arc_of]
        self._steps = np.zeros((len(network.loads.amount), network.nodes + 1), np.int64)

    def _priced(self, tolls: Floats, prices: Floats) -> _Priced:
        network, services, (matrix, least, most) = self._network, self._network.services, self._network.vehicle_rows
        costs, width = network.fallback.copy(), 16
        cheapest_paths(self._graph, self._work, tolls, np.zeros((1, len(tolls))), costs, self._steps)
        while not (self._steps[:, :width] < 0).any(axis=1).all():
            width *= 2
        load, step = np.nonzero(np.logical_and.accumulate(self._steps[:, :width] >= 0, axis=1))
        flows = np.bincount(self._steps[load, step], network.loads.amount[load], len(tolls)).astype(float)
        net_costs = services.cost - self._carries * tolls[network.arc_of] + prices @ matrix
        vehicles = np.where(net_costs < 0, services.most, services.least).astype(float)
        rents = tolls @ self._room + prices @ np.where(prices > 0, most, np.where(prices < 0, least, 0))
        return _Priced(
            float(costs @ network.loads.amount + net_costs @ vehicles - rents), tolls, prices, flows, vehicles
        )

    def bounds(self, aim: float) -> Iterator[tuple[float, Floats]]:
        """The best bound after each step, and the mean vehicles. `aim` is the cost of a plan."""
        network, services, (matrix, least, most) = self._network, self._network.services, self._network.vehicle_rows
        carries, tolls = np.maximum(self._carries, 1e-9), np.zeros(len(self._room))
        tolls[network.arc_of] = services.cost / carries
        best, size, failures = self._priced(tolls, np.zeros(len(least))), _FIRST_STEP, 0
        flows, vehicles = best.flows, np.clip(best.flows[network.arc_of] / carries, services.least, services.most)
        loadful = np.clip(network.arcs.capacity, 1e-9, np.median(carries))  # So that both excesses count in vehicles.
        while size > _LAST_STEP and best.bound < aim:
            yield best.bound, vehicles
            over, rows = flows - self._room, matrix @ vehicles
            over[network.arc_of] -= self._carries * vehicles
            over = over * ((over > 0) | (best.tolls > 0)) / loadful
            off = rows - np.where(best.prices > 0, most, np.where(best.prices < 0, least, rows.clip(least, most)))
            step = size * (aim - best.bound) / (over @ over + off @ off or 1.0)
            allowed = np.where(np.isinf(least), 0, -np.inf), np.where(np.isinf(most), 0, np.inf)
            tried = self._priced(
                np.maximum(best.tolls + step * over / loadful, 0), (best.prices + step * off).clip(*allowed)
            )
            flows, vehicles = flows + _MEMORY * (tried.flows - flows), vehicles + _MEMORY * (tried.vehicles - vehicles)
            if tried.bound > best.bound + 1e-9 * abs(aim):
                best, size, failures = tried, min(size * _LONGER, 2), 0
            elif (failures := failures + 1) % _PATIENCE == 0:
                size *= _SHORTER
        yield best.bound, vehicles
