"""Simulated annealing. A move lifts some flow, places it again, and rebalances the vehicles."""

import math

import numpy as np

from planner.core.geometry import Floats, Ints
from planner.core.solving.compiled import (
    EVEN,
    Index,
    by_chance,
    compiled_in_place,
    odds,
    random_below,
    random_share,
    subroutine_in_place,
)
from planner.studies.freight.engine.balancing import crowding, rebalance
from planner.studies.freight.engine.network import NONE
from planner.studies.freight.engine.routing import change, keep, lift_from, lift_towards, place_all, undo
from planner.studies.freight.engine.state import (
    BANNED,
    CARRYING,
    EDITS,
    GIFT,
    PATHS,
    SHARE_OF_FIXED,
    SHARE_OF_PRICES,
    Draft,
    Graph,
    Work,
)

_TRIES, _MOST_DRAWING = 12, 5
_CLOSE_A_SERVICE, _OPEN_A_SERVICE, _LET_A_LOAD_GO_FIRST = odds(40, 30, 30)
_SHAKE_ANOTHER, _IN_PLACE_OF_ANOTHER, _AT_FULL_COST = 0.35, 0.6, 0.4  # The chances of each move's details.
_LEAST_SHARE_OF_FIXED = 0.1


@subroutine_in_place
def _used_arc(draft: Draft, work: Work) -> Index:
    path = random_below(work.random, draft.counts[PATHS])
    return draft.steps[path, random_below(work.random, draft.length[path])] if draft.length[path] else np.int64(NONE)


@subroutine_in_place
def _weak_service(graph: Graph, draft: Draft, work: Work) -> Index:
    """Of two that are needed, the one that costs more for each unit that it carries."""
    chosen, worst, found = np.int64(NONE), -1.0, 0
    for _ in range(10 * _TRIES):
        service = np.int64(random_below(work.random, len(draft.needed)))
        if draft.needed[service] > graph.services.least[service]:
            waste, found = graph.services.cost[service] / draft.flow[graph.arc_of[service]], found + 1
            chosen, worst = (service, waste) if waste > worst else (chosen, worst)
            if found == 2:
                break
    return chosen


@subroutine_in_place
def _needed_beside(graph: Graph, draft: Draft, work: Work, service: Index) -> Index:
    depot = graph.services.tail[service] if by_chance(work.random, EVEN) else graph.services.head[service]
    chosen, seen = np.int64(NONE), 0
    for end in graph.ends[graph.first_end[depot] : graph.first_end[depot + 1]]:
        if draft.needed[end >> 1] and end >> 1 != service:
            seen += 1
            chosen = end >> 1 if random_below(work.random, seen) == 0 else chosen
    return chosen


@subroutine_in_place
def _lift(graph: Graph, draft: Draft, work: Work, favourites: Ints) -> None:
    kind = random_share(work.random)
    if kind < _CLOSE_A_SERVICE:
        draft.counts[BANNED] = service = _weak_service(graph, draft, work)
        while service != NONE:
            lift_from(graph, draft, graph.arc_of[service])
            service = (
                _needed_beside(graph, draft, work, service)
                if by_chance(work.random, _SHAKE_ANOTHER)
                else np.int64(NONE)
            )
    elif kind < _OPEN_A_SERVICE:
        for _ in range(_TRIES):
            draft.counts[GIFT] = service = favourites[random_below(work.random, len(favourites))]
            if not draft.needed[service]:
                break
        other = _needed_beside(graph, draft, work, service)
        if other != NONE and by_chance(work.random, _IN_PLACE_OF_ANOTHER):
            draft.counts[BANNED] = other
            lift_from(graph, draft, graph.arc_of[other])
        lift_towards(graph, draft, work, graph.arc_of[service])
    else:
        load = draft.owner[random_below(work.random, draft.counts[PATHS])]
        for _ in range(random_below(work.random, np.int64(3))):
            lift_from(graph, draft, _used_arc(draft, work))
        for path in range(draft.counts[PATHS]):
            if draft.owner[path] == load and draft.amount[path] > 0:
                change(graph, draft, path, -draft.amount[path])


@subroutine_in_place
def _move(graph: Graph, draft: Draft, work: Work, favourites: Ints, was: Ints, limit: float, margin: float) -> float:
    """Returns the new cost. If that comes near the limit, the services that opened first draw what flow they can."""
    least = _LEAST_SHARE_OF_FIXED
    is_full = by_chance(work.random, _AT_FULL_COST)
    draft.figures[SHARE_OF_FIXED] = 1.0 if is_full else least + (1 - least) * random_share(work.random)
    draft.figures[SHARE_OF_PRICES] = random_share(work.random)
    _lift(graph, draft, work, favourites)
    is_placed = place_all(graph, draft, work, by_chance(work.random, EVEN))
    draft.counts[BANNED] = draft.counts[GIFT] = NONE
    cost = rebalance(graph, draft, work) + draft.figures[CARRYING] if is_placed else np.inf
    if cost > limit + margin:
        return cost
    has_lifted, tried = False, 0
    for service in range(len(was)):
        if (
            draft.vehicles[service] > was[service]
            and tried < _MOST_DRAWING
            and draft.counts[EDITS] + 2 * len(draft.owner) < len(draft.edit)
        ):
            tried += 1
            has_lifted |= lift_towards(graph, draft, work, graph.arc_of[service])
    if not has_lifted:
        return cost
    draft.figures[SHARE_OF_FIXED] = 1.0
    return (
        rebalance(graph, draft, work) + draft.figures[CARRYING]
        if place_all(graph, draft, work, np.bool_(True))
        else np.inf
    )


@subroutine_in_place
def _copy(source: Draft, target: Draft, with_paths: bool) -> None:
    for service in range(len(source.vehicles)):
        target.vehicles[service] = source.vehicles[service]
    for depot in range(len(source.prices)):
        target.prices[depot], target.surplus[depot] = source.prices[depot], source.surplus[depot]
    if with_paths:
        target.counts[PATHS] = source.counts[PATHS]
        for path in range(source.counts[PATHS]):
            target.owner[path], target.length[path], target.amount[path] = (
                source.owner[path],
                source.length[path],
                source.amount[path],
            )
            for step in range(source.length[path]):
                target.steps[path, step] = source.steps[path, step]


@compiled_in_place
def anneal(
    graph: Graph,
    draft: Draft,
    held: Draft,
    best: Draft,
    work: Work,
    favourites: Ints,
    heats: Floats,
    least: float,
    margin: float,
) -> float:
    """One move at each heat. `best` takes any draft that costs less than `least`, which is returned."""
    now, excess = rebalance(graph, draft, work) + draft.figures[CARRYING], crowding(graph, draft)
    keep(draft)
    _copy(draft, held, False)
    for heat in heats:
        if now < least * (1 - 1e-10) and not excess:
            least = now
            _copy(draft, best, True)
        limit = np.inf if excess else now - heat * math.log(1 - random_share(work.random))
        cost = _move(graph, draft, work, favourites, held.vehicles, limit, margin)
        if cost < np.inf and cost <= limit and crowding(graph, draft) <= excess:
            now, excess = cost, crowding(graph, draft) if excess else 0
            _copy(draft, held, False)
        else:
            undo(graph, draft)
            _copy(held, draft, False)
        keep(draft)
    return least
