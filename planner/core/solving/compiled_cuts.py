"""Benders cuts: linear upper bounds on what trips gain, as a function of which gates of a network are open.

A pair sends one trip through gates that may be partly open. For any limit on its length, prices on the nodes give a
valid cut, and those of the cheapest flow give one that is tight there. A gain that is convex in the length lies under
a sum of such hinges, and one run of successive shortest paths passes all their limits in turn.
"""

import math
from typing import NamedTuple

import numpy as np

from planner.core.forecast import choice
from planner.core.geometry import Floats, Ints
from planner.core.solving.compiled import Index, compiled, inlined, subroutine_in_place

_TINY = 1e-9
_MOST_STEPS = 300
# Between two hinges the log odds fall by at least so much, or by this share of their fall so far.
_FINEST_STEP, _STEP_GROWTH = 0.4, 0.4
_STRAIGHT_ABOVE = 4.0  # Log odds above which a gain needs no hinges.

log_sum, share_at = subroutine_in_place(choice.log_sum), subroutine_in_place(choice.share_at)


class Graph(NamedTuple):
    first_arc: Ints  # By node. Arcs are sorted by their tails.
    tails: Ints
    heads: Ints
    lengths: Floats
    gates: Ints  # -1 for an arc that is always open.
    sources: Ints  # By place.
    sinks: Ints
    onward: Floats  # By place and node: the least length from the node to that place's sink, with all gates open.


class Pairs(NamedTuple):
    """A pair gains `linear * (limit - length) + riding * share + saving * ln(1 + odds)`.

    Its log odds are `shift - slope * length`.
    """

    origins: Ints
    destinations: Ints
    limits: Floats  # A longer way counts as one of this length.
    linear: Floats
    riding: Floats
    saving: Floats
    shifts: Floats


class _Work(NamedTuple):
    lags: Floats  # By node: how far its price is behind what the least lengths alone would make it.
    distances: Floats
    before: Ints  # The arc into a node; for one that is undone, its complement.
    seen: Ints  # The nodes that a search has met.
    settled: Ints
    heap: Ints  # Those not settled, with the nearest first.
    ranks: Ints  # By node: where it is in the heap.
    lagging: Ints
    flows: Floats
    first_used: Ints  # By node, and then by arc: a list of the arcs into it that have had flow.
    next_used: Ints
    counts: Ints  # Of the settled nodes, the seen and the lagging.


@inlined
def _meet(work: _Work, node: Index, distance: float, arc: Index) -> None:
    if distance < work.distances[node] - 1e-13:
        if work.distances[node] == math.inf:
            work.seen[work.counts[1]], work.ranks[node] = node, work.counts[1] - work.counts[0]
            work.counts[1] += 1
        work.distances[node], work.before[node], rank = distance, arc, work.ranks[node]
        # Of equals, the latest goes first: it is nearer the goal.
        while rank and work.distances[work.heap[(rank - 1) >> 1]] >= distance:
            above = work.heap[(rank - 1) >> 1]
            work.heap[rank], work.ranks[above], rank = above, rank, (rank - 1) >> 1
        work.heap[rank], work.ranks[node] = node, rank


@inlined
def _settle_the_nearest(work: _Work) -> None:
    work.settled[work.counts[0]] = work.heap[0]
    work.counts[0] += 1
    size, rank = work.counts[1] - work.counts[0], 0
    node = work.heap[size]
    while 2 * rank + 1 < size:
        below = 2 * rank + 1
        below += below + 1 < size and work.distances[work.heap[below + 1]] < work.distances[work.heap[below]]
        if work.distances[work.heap[below]] >= work.distances[node]:
            break
        work.heap[rank], work.ranks[work.heap[below]], rank = work.heap[below], rank, below
    work.heap[rank], work.ranks[node] = node, rank


@subroutine_in_place
def _search(graph: Graph, opened: Floats, onward: Floats, work: _Work, ends: tuple[int, int], reach: float) -> float:
    """How much longer than the last the next way is, or `reach` if that is less."""
    for node in work.seen[: work.counts[1]]:
        work.distances[node] = math.inf
    work.counts[0], work.counts[1] = 0, 0
    _meet(work, ends[0], 0.0, np.int64(0))
    while work.counts[0] < work.counts[1]:
        node = work.heap[0]
        if work.distances[ends[1]] <= work.distances[node]:
            return float(work.distances[ends[1]])
        _settle_the_nearest(work)
        here, behind = work.distances[node], onward[node] + work.lags[node]
        for arc in range(graph.first_arc[node], graph.first_arc[node + 1]):
            head, gate = graph.heads[arc], graph.gates[arc]
            distance = here + max(graph.lengths[arc] + onward[head] + work.lags[head] - behind, 0.0)
            if distance < reach and (gate < 0 or opened[gate] - work.flows[arc] > _TINY):
                _meet(work, head, distance, arc)
        used = work.first_used[node]
        while used >= 0:
            tail = graph.tails[used]
            distance = here + max(onward[tail] + work.lags[tail] - graph.lengths[used] - behind, 0.0)
            if distance < reach and work.flows[used] > _TINY:
                _meet(work, tail, distance, ~used)
            used = work.next_used[used]
    return reach


@subroutine_in_place
def _raise_prices(work: _Work, step: float) -> None:
    for node in work.settled[: work.counts[0]]:
        if work.distances[node] < step:
            if work.lags[node] == 0:
                work.lagging[work.counts[2]] = node
                work.counts[2] += 1
            work.lags[node] += step - work.distances[node]


@subroutine_in_place
def _send(graph: Graph, opened: Floats, work: _Work, ends: tuple[int, int], amount: float) -> float:
    for is_sending in (False, True):
        node = ends[1]
        while node != ends[0]:
            arc = work.before[node]
            if arc < 0 and is_sending:
                work.flows[~arc] -= amount
            elif arc < 0:
                amount = min(amount, work.flows[~arc])
            elif is_sending:
                work.flows[arc] += amount
                if work.next_used[arc] == -2:
                    work.next_used[arc], work.first_used[node] = work.first_used[node], arc
            elif graph.gates[arc] >= 0:
                amount = min(amount, opened[graph.gates[arc]] - work.flows[arc])
            node = graph.heads[~arc] if arc < 0 else graph.tails[arc]
    return amount


@subroutine_in_place
def _add_hinge(graph: Graph, onward: Floats, work: _Work, weight: float, most: float, savings: Floats) -> None:
    """A gate is open or not, so none need save more than the `most` that all of them can."""
    for node in work.lagging[: work.counts[2] if weight > 0 else 0]:
        behind = onward[node] + work.lags[node]
        for arc in range(graph.first_arc[node], graph.first_arc[node + 1]):
            saving = behind - onward[graph.heads[arc]] - work.lags[graph.heads[arc]] - graph.lengths[arc]
            if saving > 0 and graph.gates[arc] >= 0:
                savings[graph.gates[arc]] += weight * min(saving, most)


@subroutine_in_place
def _forget(work: _Work) -> None:
    work.counts[2] = 0
    for node in range(len(work.lags)):
        used, work.first_used[node], work.lags[node] = work.first_used[node], -1, 0.0
        while used >= 0:
            work.flows[used], following, work.next_used[used] = 0.0, work.next_used[used], -2
            used = following


@subroutine_in_place
def _gain(pairs: Pairs, pair: int, slope: float, length: float, touching: float) -> float:
    """Above even odds the share is not convex. It is then taken on its tangent at the log odds `touching`."""
    log_odds, there = pairs.shifts[pair] - slope * length, share_at(touching)
    share = there + there * (1 - there) * (log_odds - touching)
    share = share if log_odds > 0 else max(share, share_at(log_odds))
    logit = pairs.riding[pair] * share + pairs.saving[pair] * log_sum(log_odds)
    return float(pairs.linear[pair] * (pairs.limits[pair] - length) + logit)


@subroutine_in_place
def _cut(graph: Graph, pairs: Pairs, pair: int, slope: float, opened: Floats, work: _Work, savings: Floats) -> float:
    """Adds to the gates' savings, and returns the most that the pair gains besides."""
    onward, limit, shift = graph.onward[pairs.destinations[pair]], pairs.limits[pair], pairs.shifts[pair]
    ends = graph.sources[pairs.origins[pair]], graph.sinks[pairs.destinations[pair]]
    least = length = onward[ends[0]]
    touching, to_send, fall = 0.0, 1.0, math.inf
    if pairs.riding[pair] > 0 and shift > slope * least:
        touching = max(shift - slope * (least + _search(graph, opened, onward, work, ends, limit - least)), 0.0)
    gain = _gain(pairs, pair, slope, least, touching)
    for _ in range(_MOST_STEPS):
        if to_send < _TINY or length >= limit:
            break
        reach = limit - length
        if slope > 0:
            next_hinge = max(_FINEST_STEP / slope, _STEP_GROWTH * (length - max(least, shift / slope)))
            reach = min(reach, max(next_hinge, (shift - _STRAIGHT_ABOVE) / slope - length))
        step = _search(graph, opened, onward, work, ends, reach)
        if step > _TINY * (limit - least):
            next_fall = min(max(gain - _gain(pairs, pair, slope, length + step, touching), 0.0) / step, fall)
            _add_hinge(graph, onward, work, fall - next_fall, length - least, savings)
            _raise_prices(work, step)
            length, gain, fall = length + step, gain - next_fall * step, next_fall
        if step < reach:
            to_send -= _send(graph, opened, work, ends, to_send)
        elif step <= _TINY * (limit - least):
            break
    _add_hinge(graph, onward, work, fall, length - least, savings)
    _forget(work)
    return gain


@compiled
def cuts_at(
    graph: Graph, pairs: Pairs, slope: float, opened: Floats, groups: Ints, levels: Floats, savings: Floats
) -> None:
    """Adds to each group's cut: its pairs gain at most its level, and the savings of the open gates."""
    nodes, arcs = len(graph.first_arc) - 1, len(graph.heads)
    by_node, by_arc = np.zeros((7, nodes), np.int64), np.zeros(arcs, np.int64)
    work = _Work(
        np.zeros(nodes),
        np.zeros(nodes),
        by_node[0],
        by_node[1],
        by_node[2],
        by_node[4],
        by_node[5],
        by_node[6],
        np.zeros(arcs),
        by_node[3],
        by_arc,
        np.zeros(3, np.int64),
    )
    work.distances[:], work.first_used[:], work.next_used[:] = math.inf, -1, -2
    for pair in range(len(groups)):
        levels[groups[pair]] += _cut(graph, pairs, pair, slope, opened, work, savings[groups[pair]])
