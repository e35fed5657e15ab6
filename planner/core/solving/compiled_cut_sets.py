"""Cuts for trips that ride only within a limit on their length: a set of gates that every such way passes.

Shortest ways are packed into the gates until none is left. Of the gates that then block, all that can be spared are
opened, the widest first. So a cut has few gates, and unlike a flow it cannot offset a long way with a short one.
"""

import math
from typing import NamedTuple

import numpy as np

from planner.core.geometry import Floats, Ints
from planner.core.solving.compiled import Index, compiled_in_place, inlined, subroutine_in_place
from planner.core.solving.compiled_cuts import Graph, Pairs

_TINY, _WHOLE_TRIP = 1e-7, 1 - 1e-5
_NARROW = 0.04  # A gate with no more room counts as shut. Packing it would take long, and change little.
_FRESH, _USED, _MET = 0, 1, 2  # What a pair has done with a gate.
_TRAIL, _TOUCHED = 0, 1
_NO_CUT = -1


class Work(NamedTuple):
    first_of_gate: Ints
    gate_arcs: Ints
    far: Floats  # By node.
    before: Ints
    queue: Ints
    is_queued: Ints
    trail: Ints  # The nodes that got nearer, and how far each was, so that it can be undone.
    trail_far: Floats
    room: Floats  # By gate.
    states: Ints
    touched: Ints
    blocking: Ints
    counts: Ints  # Of the trail, and of the touched.


def work_for(graph: Graph, gates: int) -> Work:
    nodes, order = len(graph.first_arc) - 1, np.argsort(graph.gates, kind="stable")
    sizes = dict.fromkeys(("far", "before", "queue", "is_queued"), nodes + 1) | {"counts": 2}
    sizes |= dict.fromkeys(("trail", "trail_far"), 50 * (nodes + len(order)))
    sizes |= dict.fromkeys(("room", "states", "touched", "blocking"), gates)
    arrays = {
        name: np.zeros(size, float if name in ("far", "trail_far", "room") else np.int64)
        for name, size in sizes.items()
    }
    arrays["far"][:] = math.inf
    return Work(np.searchsorted(graph.gates[order], np.arange(gates + 1)), order, **arrays)


@subroutine_in_place
def _undo(work: Work, length: Index) -> None:
    if work.counts[_TRAIL] == len(work.trail):
        work.far[:], work.counts[_TRAIL] = math.inf, 0
    while work.counts[_TRAIL] > length:
        work.counts[_TRAIL] -= 1
        work.far[work.trail[work.counts[_TRAIL]]] = work.trail_far[work.counts[_TRAIL]]


@inlined
def _reach(work: Work, node: Index, far: float, arc: Index) -> None:
    """A full trail can only be undone whole, and gives no cut."""
    step = min(work.counts[_TRAIL], len(work.trail) - 1)
    work.trail[step], work.trail_far[step], work.counts[_TRAIL] = node, work.far[node], step + 1
    work.far[node], work.before[node] = far, arc


@subroutine_in_place
def _spread(
    graph: Graph, onward: Floats, work: Work, start: Index, sink: Index, limit: float, any_way: np.bool_
) -> None:
    """From a node that got nearer, through the gates with room."""
    head, tail, work.queue[0], last = 0, 1, start, len(work.queue) - 1
    while head != tail:
        node, head = work.queue[head], 0 if head == last else head + 1
        work.is_queued[node] = 0
        if any_way and work.far[sink] < math.inf:
            continue
        for arc in range(graph.first_arc[node], graph.first_arc[node + 1]):
            other, gate, far = graph.heads[arc], graph.gates[arc], work.far[node] + graph.lengths[arc]
            if far < work.far[other] and far + onward[other] <= limit and (gate < 0 or work.room[gate] > _NARROW):
                _reach(work, other, far, arc)
                limit = far if other == sink else limit
                if not work.is_queued[other]:
                    work.is_queued[other], work.queue[tail], tail = 1, other, 0 if tail == last else tail + 1


@inlined
def _touch(work: Work, gate: Index, state: Index) -> None:
    if work.states[gate] == _FRESH:
        work.touched[work.counts[_TOUCHED]] = gate
        work.counts[_TOUCHED] += 1
    work.states[gate] = state


@subroutine_in_place
def _pack(graph: Graph, onward: Floats, work: Work, ends: tuple[int, int], limit: float) -> tuple[float, float]:
    """Until a whole trip is sent or no way is left. Returns how much was, and the first way's length."""
    sent, shortest = 0.0, math.inf
    while sent < _WHOLE_TRIP:
        _undo(work, np.int64(0))
        _reach(work, ends[0], 0.0, np.int64(-1))
        _spread(graph, onward, work, ends[0], ends[1], limit, np.bool_(False))
        if work.far[ends[1]] == math.inf:
            break
        amount, shortest = 1.0, min(shortest, work.far[ends[1]])
        for is_sending in (False, True):
            node = ends[1]
            while node != ends[0]:
                node, gate = graph.tails[work.before[node]], graph.gates[work.before[node]]
                if gate >= 0 and is_sending:
                    _touch(work, gate, np.int64(_USED))
                    work.room[gate] -= amount
                elif gate >= 0:
                    amount = min(amount, work.room[gate])
        sent += amount
    return sent, shortest


@inlined
def _leads_on(graph: Graph, onward: Floats, work: Work, arc: Index, limit: float) -> bool:
    far = work.far[graph.tails[arc]] + graph.lengths[arc]
    return bool(far < work.far[graph.heads[arc]] and far + onward[graph.heads[arc]] <= limit)


@subroutine_in_place
def _must_block(graph: Graph, onward: Floats, work: Work, gate: Index, sink: Index, limit: float) -> bool:
    """If not, it stays open."""
    work.room[gate], trail = 1.0, work.counts[_TRAIL]
    for arc in work.gate_arcs[work.first_of_gate[gate] : work.first_of_gate[gate + 1]]:
        if _leads_on(graph, onward, work, arc, limit):
            _reach(work, graph.heads[arc], work.far[graph.tails[arc]] + graph.lengths[arc], arc)
            _spread(graph, onward, work, graph.heads[arc], sink, limit, np.bool_(True))
    if work.far[sink] == math.inf or work.counts[_TRAIL] == len(work.trail):
        return False
    _undo(work, trail)
    work.room[gate] = 0.0
    return True


@subroutine_in_place
def _thin(graph: Graph, onward: Floats, work: Work, opened: Floats, sink: Index, limit: float) -> int:
    """After packing. Returns the size of the cut, which is the first of `blocking`."""
    scanned, met, kept = 0, 0, 0
    width, blocking = 0.0, work.blocking
    while width < _WHOLE_TRIP and work.counts[_TRAIL] < len(work.trail):
        for node in work.trail[scanned : work.counts[_TRAIL]]:
            for arc in range(graph.first_arc[node], graph.first_arc[node + 1]):
                gate = graph.gates[arc]
                is_shut = gate >= 0 and work.room[gate] <= _NARROW and work.states[gate] != _MET
                if is_shut and _leads_on(graph, onward, work, arc, limit):
                    _touch(work, gate, np.int64(_MET))
                    blocking[met], met = gate, met + 1
        if kept == met:
            return kept
        scanned, widest = work.counts[_TRAIL], kept
        for rank in range(kept + 1, met):
            widest = rank if opened[blocking[rank]] > opened[blocking[widest]] else widest
        tried = blocking[widest]
        if _must_block(graph, onward, work, tried, sink, limit):
            blocking[widest], blocking[kept] = blocking[kept], tried
            kept, width = kept + 1, width + opened[tried]
        else:
            met -= 1
            blocking[widest] = blocking[met]
    return _NO_CUT


@subroutine_in_place
def _cut_set(
    graph: Graph, onward: Floats, work: Work, opened: Floats, ends: tuple[int, int], limit: float
) -> tuple[int, float]:
    """The cut's size, and the length of the shortest way that is open at all."""
    sent, shortest = _pack(graph, onward, work, ends, limit)
    size = _thin(graph, onward, work, opened, ends[1], limit) if sent < _WHOLE_TRIP else _NO_CUT
    _undo(work, np.int64(0))
    for gate in work.touched[: work.counts[_TOUCHED]]:
        work.states[gate], work.room[gate] = _FRESH, opened[gate]
    work.counts[_TOUCHED] = 0
    return size, shortest


@compiled_in_place
def cut_sets_at(
    graph: Graph, pairs: Pairs, work: Work, opened: Floats, groups: Ints, levels: Floats, savings: Floats
) -> None:
    """As `cuts_at`. Within its limit a pair gains `riding + linear * (limit - length)`, and past it nothing."""
    for gate in range(len(opened)):
        work.room[gate] = opened[gate]
    for pair in range(len(groups)):
        onward, limit, rate = graph.onward[pairs.destinations[pair]], pairs.limits[pair], pairs.linear[pair]
        ends = graph.sources[pairs.origins[pair]], graph.sinks[pairs.destinations[pair]]
        most = at_stake = pairs.riding[pair] + rate * (limit - onward[ends[0]])
        size, shortest = _cut_set(graph, onward, work, opened, ends, limit)
        if size == _NO_CUT and rate > 0 and onward[ends[0]] + _TINY < shortest < math.inf:
            # It rides, but only other gates could make its way shorter.
            at_stake = rate * (shortest - _TINY - onward[ends[0]])
            size, _ = _cut_set(graph, onward, work, opened, ends, shortest - _TINY)
        levels[groups[pair]] += most - at_stake * (size != _NO_CUT)
        for gate in work.blocking[: max(size, 0)]:
            savings[groups[pair], gate] += at_stake
