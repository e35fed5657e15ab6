"""Keeps the vehicles a cheapest circulation that includes those needed. The prices prove it cheapest."""

import numpy as np

from planner.core.solving.compiled import Index, subroutine_in_place
from planner.studies.freight.engine.heap import pop, push
from planner.studies.freight.engine.network import NONE
from planner.studies.freight.engine.state import TOUCHED, Draft, Graph, Work


@subroutine_in_place
def _run(graph: Graph, draft: Draft, service: Index, more: Index) -> None:
    draft.vehicles[service] += more
    draft.surplus[graph.services.tail[service]] -= more
    draft.surplus[graph.services.head[service]] += more


@subroutine_in_place
def _send_one(graph: Graph, draft: Draft, work: Work, start: Index) -> bool:
    """To the nearest depot that lacks one, by running services empty or by cancelling empty ones."""
    services, prices, far = graph.services, draft.prices, work.far[: len(draft.prices)]
    far[:] = np.inf
    far[start], reach, goal = 0.0, np.inf, NONE
    size = push(work.keys, work.items, np.int64(0), 0.0, start)
    while size and work.keys[0] < reach:
        key, depot = work.keys[0], work.items[0]
        size = pop(work.keys, work.items, size)
        for end in graph.ends[graph.first_end[depot] : graph.first_end[depot + 1] if key <= far[depot] else 0]:
            service = end >> 1
            if draft.vehicles[service] == (draft.needed[service] if end & 1 else services.most[service]):
                continue
            other, cost = (
                (services.tail[service], -services.cost[service])
                if end & 1
                else (services.head[service], services.cost[service])
            )
            cost = key + max(cost + prices[depot] - prices[other], 0.0)
            if cost < far[other] and cost < reach:
                far[other], work.came_by[other] = cost, end
                if draft.surplus[other] < 0:
                    reach, goal = cost, other
                else:
                    size = push(work.keys, work.items, size, cost, other)
    if goal == NONE:
        return False
    for depot in range(len(prices)):
        prices[depot] += min(far[depot] - reach, 0.0)
    while goal != start:
        end = work.came_by[goal]
        _run(graph, draft, end >> 1, 1 - 2 * (end & 1))
        goal = services.head[end >> 1] if end & 1 else services.tail[end >> 1]
    return True


@subroutine_in_place
def rebalance(graph: Graph, draft: Draft, work: Work) -> float:
    """Returns the vehicles' cost. Infinite if they cannot circulate."""
    services = graph.services
    for service in draft.touched[: draft.counts[TOUCHED]]:
        is_dear = (
            services.cost[service] + draft.prices[services.tail[service]] > draft.prices[services.head[service]] + 1e-9
        )
        if is_dear or draft.vehicles[service] < draft.needed[service]:
            _run(graph, draft, service, draft.needed[service] - draft.vehicles[service])
    for depot in range(len(draft.surplus)):
        while draft.surplus[depot] > 0:
            if not _send_one(graph, draft, work, depot):
                return np.inf
    cost = 0.0
    for service in range(len(draft.vehicles)):
        cost += services.cost[service] * draft.vehicles[service]
    return cost


@subroutine_in_place
def crowding(graph: Graph, draft: Draft) -> int:
    """The vehicles by which the groups pass their limits. The circulation knows nothing of those."""
    services, excess = graph.services, 0
    for sign in (1, -1):
        for service in range(len(draft.vehicles) if len(services.limits) else 0):
            if draft.vehicles[service] != draft.needed[service]:
                for group in services.groups[service]:
                    if group != NONE:
                        draft.crowd[group] += sign * (draft.vehicles[service] - draft.needed[service])
        for group in range(len(services.limits) if sign > 0 else 0):
            excess += max(draft.crowd[group] - services.limits[group], 0)
    return excess
