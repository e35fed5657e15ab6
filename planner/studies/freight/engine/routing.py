"""Takes flow off paths, and puts it on the cheapest ones. Every change can be undone until it is kept."""

import math

import numpy as np

from planner.core.geometry import Floats
from planner.core.solving.compiled import Index, compiled_in_place, random_below, subroutine_in_place
from planner.studies.freight.engine.heap import pop, push
from planner.studies.freight.engine.network import NONE, TINY
from planner.studies.freight.engine.state import (
    BANNED,
    CARRYING,
    EDITS,
    GIFT,
    PATHS,
    SHARE_OF_FIXED,
    SHARE_OF_PRICES,
    TOUCHED,
    Draft,
    Graph,
    Work,
)


@subroutine_in_place
def _carry(graph: Graph, draft: Draft, path: Index, more: float) -> None:
    draft.amount[path] += more
    draft.waiting[draft.owner[path]] -= more
    draft.figures[CARRYING] += more * draft.unit[path]
    for arc in draft.steps[path, : draft.length[path]]:
        draft.flow[arc] += more
        service = graph.arcs.service[arc]
        if service != NONE:
            needed = max(math.ceil((draft.flow[arc] - TINY) / graph.arcs.capacity[arc]), graph.services.least[service])
            if needed != draft.needed[service]:
                for group in graph.services.groups[service]:
                    if group != NONE:
                        draft.crowd[group] += needed - draft.needed[service]
                draft.needed[service] = needed
                if not draft.is_touched[service]:
                    draft.touched[draft.counts[TOUCHED]], draft.is_touched[service] = service, 1
                    draft.counts[TOUCHED] += 1


@subroutine_in_place
def change(graph: Graph, draft: Draft, path: Index, more: float) -> None:
    draft.edited[draft.counts[EDITS]], draft.edit[draft.counts[EDITS]] = path, more
    draft.counts[EDITS] += 1
    _carry(graph, draft, path, more)


@compiled_in_place
def undo(graph: Graph, draft: Draft) -> None:
    for rank in range(draft.counts[EDITS] - 1, -1, -1):
        _carry(graph, draft, draft.edited[rank], -draft.edit[rank])


@compiled_in_place
def keep(draft: Draft) -> None:
    """Forgets the changes, and the paths that carry nothing."""
    for service in draft.touched[: draft.counts[TOUCHED]]:
        draft.is_touched[service] = 0
    draft.counts[EDITS] = draft.counts[TOUCHED] = 0
    for path in range(draft.counts[PATHS] - 1, -1, -1):
        if draft.amount[path] <= TINY / 100:
            draft.counts[PATHS] = last = draft.counts[PATHS] - 1
            draft.owner[path], draft.length[path] = draft.owner[last], draft.length[last]
            draft.amount[path], draft.unit[path] = draft.amount[last], draft.unit[last]
            for step in range(draft.length[last]):
                draft.steps[path, step] = draft.steps[last, step]


@compiled_in_place
def put(graph: Graph, draft: Draft, load: Index, length: Index, amount: float) -> None:
    """On the path whose steps are written just past the last one, or on its twin."""
    new = draft.counts[PATHS]
    for path in range(new):
        if draft.owner[path] == load and draft.length[path] == length:
            step = 0
            while step < length and draft.steps[path, step] == draft.steps[new, step]:
                step += 1
            if step == length:
                change(graph, draft, path, amount)
                return
    unit = 0.0 if length else graph.loads.direct[load]
    for arc in draft.steps[new, :length]:
        unit += graph.arcs.cost[arc] + graph.loads.per_hour[load] * graph.arcs.hours[arc]
    draft.owner[new], draft.length[new], draft.amount[new], draft.unit[new] = load, length, 0.0, unit
    draft.counts[PATHS] += 1
    change(graph, draft, new, amount)


@subroutine_in_place
def _one_more(graph: Graph, draft: Draft, service: Index) -> float:
    """What another vehicle seems to cost, counting where it leaves the others."""
    services = graph.services
    if service == NONE or draft.needed[service] >= services.most[service]:
        return np.inf
    for group in services.groups[service]:
        if group != NONE and draft.crowd[group] >= services.limits[group]:
            return np.inf
    if service == draft.counts[GIFT] or (
        draft.needed[service] < draft.vehicles[service] and not draft.is_touched[service]
    ):
        return 0.0
    moved = draft.prices[services.tail[service]] - draft.prices[services.head[service]]
    return draft.figures[SHARE_OF_FIXED] * max(services.cost[service] + draft.figures[SHARE_OF_PRICES] * moved, 0.0)


@subroutine_in_place
def _room(graph: Graph, draft: Draft, arc: Index) -> float:
    service = graph.arcs.service[arc]
    return graph.arcs.capacity[arc] * (1 if service == NONE else draft.needed[service]) - draft.flow[arc]


@subroutine_in_place
def _cheapest(graph: Graph, draft: Draft, work: Work, load: Index) -> bool:
    """By A*, with a new vehicle's cost spread over what it would carry. False if going round is cheaper."""
    arcs, left, hope, far = graph.arcs, draft.waiting[load], graph.to_goal[load], work.far
    goal, per_hour, limit = graph.loads.goal[load], graph.loads.per_hour[load], graph.loads.direct[load]
    far[: len(hope)] = np.inf
    far[graph.loads.origin[load]] = 0.0
    size = push(work.keys, work.items, np.int64(0), hope[graph.loads.origin[load]], graph.loads.origin[load])
    while size and work.keys[0] < limit:
        key, node = work.keys[0], work.items[0]
        size = pop(work.keys, work.items, size)
        if key > (far[node] + hope[node]) * (1 + 1e-12):
            continue
        for arc in graph.out[graph.first_out[node] : graph.first_out[node + 1]]:
            head, service = arcs.head[arc], arcs.service[arc]
            cost = far[node] + arcs.cost[arc] + per_hour * arcs.hours[arc]
            if cost >= far[head] or cost + hope[head] >= limit or (service != NONE and service == draft.counts[BANNED]):
                continue
            if arcs.capacity[arc] <= TINY:
                continue
            if _room(graph, draft, arc) <= TINY:
                cost += _one_more(graph, draft, service) / min(left, arcs.capacity[arc])
            if cost < far[head] and cost + hope[head] < limit and size < len(work.keys):
                far[head], work.came_by[head] = cost, arc
                if head == goal:
                    limit = cost
                else:
                    size = push(work.keys, work.items, size, cost + hope[head], head)
    return bool(far[goal] < np.inf)


@subroutine_in_place
def place(graph: Graph, draft: Draft, work: Work, load: Index) -> bool:
    """All of it that waits. False if the draft has no room for more paths."""
    while draft.waiting[load] > TINY / 10:
        new, length, amount = draft.counts[PATHS], np.int64(0), draft.waiting[load]
        if new + 1 >= len(draft.owner) or draft.counts[EDITS] + len(draft.owner) >= len(draft.edit):
            return False
        node = graph.loads.goal[load] if _cheapest(graph, draft, work, load) else graph.loads.origin[load]
        while node != graph.loads.origin[load]:
            if length == draft.steps.shape[1]:
                return False
            draft.steps[new, length] = arc = work.came_by[node]
            room = _room(graph, draft, arc)
            amount = min(amount, room if room > TINY else graph.arcs.capacity[arc])
            node, length = graph.arcs.tail[arc], length + 1
        put(graph, draft, load, length, amount)
    return True


@compiled_in_place
def place_all(graph: Graph, draft: Draft, work: Work, largest_first: bool | np.bool_) -> bool:
    waiting = 0
    for load in range(len(draft.waiting)):
        if draft.waiting[load] > TINY / 10:
            at = waiting if largest_first else random_below(work.random, waiting + 1)
            work.queue[waiting] = work.queue[at]
            while largest_first and at and draft.waiting[work.queue[at - 1]] < draft.waiting[load]:
                work.queue[at], at = work.queue[at - 1], at - 1
            work.queue[at], waiting = load, waiting + 1
    for load in work.queue[:waiting]:  # noqa: SIM110 - numba has no generators.
        if not place(graph, draft, work, load):
            return False
    return True


@compiled_in_place
def lift_from(graph: Graph, draft: Draft, arc: Index) -> None:
    for path in range(draft.counts[PATHS]):
        for step in range(draft.length[path]):
            if draft.steps[path, step] == arc and draft.amount[path] > 0:
                change(graph, draft, path, -draft.amount[path])


@subroutine_in_place
def spread(graph: Graph, draft: Draft, work: Work, start: Index, far: Floats, forwards: np.bool_) -> None:
    """The cost from the node or to it, by what runs and has room."""
    first, listed, beyond = (
        (graph.first_out, graph.out, graph.arcs.head) if forwards else (graph.first_in, graph.into, graph.arcs.tail)
    )
    far[:] = np.inf
    far[start] = 0.0
    size = push(work.keys, work.items, np.int64(0), 0.0, start)
    while size:
        key, node = work.keys[0], work.items[0]
        size = pop(work.keys, work.items, size)
        for arc in listed[first[node] : first[node + 1] if key <= far[node] else 0]:
            service = graph.arcs.service[arc]
            if graph.arcs.capacity[arc] * (1 if service == NONE else draft.vehicles[service]) > draft.flow[arc] + TINY:
                cost = key + graph.arcs.cost[arc] + graph.usual_per_hour * graph.arcs.hours[arc]
                if cost < far[beyond[arc]]:
                    far[beyond[arc]] = cost
                    size = push(work.keys, work.items, size, cost, beyond[arc])


@subroutine_in_place
def lift_towards(graph: Graph, draft: Draft, work: Work, arc: Index) -> bool:
    """What would be cheaper by way of the arc. Returns whether there was any."""
    spread(graph, draft, work, graph.arcs.head[arc], work.far, np.bool_(True))
    spread(graph, draft, work, graph.arcs.tail[arc], work.back, np.bool_(False))
    own, before = graph.arcs.cost[arc] + graph.usual_per_hour * graph.arcs.hours[arc], draft.counts[EDITS]
    for path in range(draft.counts[PATHS]):
        load = draft.owner[path]
        by_arc = work.back[graph.loads.origin[load]] + own + work.far[graph.loads.goal[load]]
        if draft.amount[path] > 0 and by_arc < draft.unit[path] * (1 - 1e-9):
            change(graph, draft, path, -draft.amount[path])
    return bool(draft.counts[EDITS] > before)
