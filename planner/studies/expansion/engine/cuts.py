"""Benders cuts: linear lower bounds on travel cost, as a function of which links are open.

Each pair of cities sends one trip through links that may be partly open. Any prices on the cities give a valid cut;
those of the cheapest flow give one that is tight there.
"""

import math
from typing import NamedTuple

import numpy as np

from planner.core.geometry import Floats, Ints
from planner.core.solving.compiled import compiled, subroutine
from planner.studies.expansion.engine.data import Demand

_TINY = 1e-9


class Pairs(NamedTuple):
    ends: Ints
    trips: Floats
    today: Floats  # A trip's cost with nothing built, and with everything.
    least: Floats
    groups: Ints  # Rising. A group's pairs share a cut.


class Atlas(NamedTuple):
    between: Ints  # The existing or candidate link that joins two cities, or -1.
    km: Floats
    least_km: Floats  # With all of them open.


class _Graph(NamedTuple):
    """One pair's useful arcs. Node 0 is its origin, and node 1 its destination."""

    links: Ints
    costs: Floats
    room: Floats
    onward: Floats  # The least cost from each node to the destination.


@subroutine
def _graph_of(atlas: Atlas, demand: Demand, origin: int, destination: int, limit: float, opened: Floats) -> _Graph:
    """With hub rates, a trip may pass its own ends again, so those are also among the inner nodes."""
    first, inner, last = demand.first_rate, demand.inner_rate, demand.last_rate
    rate, has_hubs = min(first, inner, last), first != inner or last != inner
    cities = [origin, destination]
    for city in range(len(atlas.between)):
        is_on_the_way = rate * (atlas.least_km[origin, city] + atlas.least_km[city, destination]) < limit
        if is_on_the_way and (has_hubs or (city != origin and city != destination)):
            cities.append(city)
    size = len(cities)
    graph = _Graph(np.full((size, size), -1), np.zeros((size, size)), np.zeros((size, size)), np.zeros(size))
    for tail in range(size):
        graph.onward[tail] = rate * atlas.least_km[cities[tail], destination]
        for head in range(1, size if tail != 1 else 0):
            link = atlas.between[cities[tail], cities[head]]
            cost = atlas.km[link] * (first if tail == 0 else last if head == 1 else inner)
            rest = rate * (atlas.least_km[origin, cities[tail]] + atlas.least_km[cities[head], destination])
            if link >= 0 and cost + rest < limit:
                graph.links[tail, head], graph.costs[tail, head], graph.room[tail, head] = link, cost, opened[link]
    return graph


@subroutine
def _prices(graph: _Graph, limit: float) -> Floats:
    """The node prices of the cheapest flow of one trip, by successive shortest paths."""
    size, to_send = len(graph.onward), 1.0
    prices, flows, distances = np.zeros(size), np.zeros((size, size)), np.zeros(size)
    before, is_settled = np.zeros(size, np.int64), np.zeros(size, np.bool_)
    for _ in range(20 * size):
        distances[:], is_settled[:] = math.inf, False
        distances[0], node, reach = 0.0, 0, limit - prices[1]
        while node != 1 and distances[node] < reach:
            is_settled[node], nearest = True, 1
            for head in range(size):
                if is_settled[head]:
                    continue
                undoes = flows[head, node] > _TINY
                if undoes or graph.room[node, head] - flows[node, head] > _TINY:
                    step = -graph.costs[head, node] if undoes else graph.costs[node, head]
                    distance = distances[node] + max(step + prices[node] - prices[head], 0.0)
                    if distance < distances[head]:
                        distances[head], before[head] = distance, node
                if distances[head] < distances[nearest]:
                    nearest = head
            node = nearest
        for city in range(size):
            prices[city] += min(distances[city], distances[1], reach)
        if distances[1] >= reach:
            break
        to_send -= _send(graph, flows, before, to_send)
        if to_send < _TINY:
            break
    for city in range(1, size):
        prices[city] = min(prices[city], prices[1] - graph.onward[city])
    return prices


@subroutine
def _send(graph: _Graph, flows: Floats, before: Ints, amount: float) -> float:
    head = 1
    while head:
        tail = before[head]
        undoes = flows[head, tail] > _TINY
        amount, head = min(amount, flows[head, tail] if undoes else graph.room[tail, head] - flows[tail, head]), tail
    head = 1
    while head:
        tail = before[head]
        if flows[head, tail] > _TINY:
            flows[head, tail] -= amount
        else:
            flows[tail, head] += amount
        head = tail
    return amount


@compiled
def cuts_at(atlas: Atlas, demand: Demand, pairs: Pairs, opened: Floats, levels: Floats, savings: Floats) -> None:
    """Adds to each group's cut: its travel costs at least its level, less the savings of the open links."""
    for pair in range(len(pairs.trips)):
        row, trips = pairs.groups[pair] - pairs.groups[0], pairs.trips[pair]
        graph = _graph_of(atlas, demand, pairs.ends[pair, 0], pairs.ends[pair, 1], pairs.today[pair], opened)
        prices = _prices(graph, pairs.today[pair])
        levels[row] += trips * prices[1]
        # A link is open or not, so none need save more than all of them can.
        most = max(prices[1] - pairs.least[pair], 0.0)
        for tail in range(len(prices)):
            for head in range(len(prices)):
                saving = prices[head] - prices[tail] - graph.costs[tail, head]
                if graph.links[tail, head] >= 0 and saving > 0:
                    savings[row, graph.links[tail, head]] += trips * min(saving, most)
