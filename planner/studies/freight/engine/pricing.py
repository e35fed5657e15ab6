"""The cheapest path of each load, under a linear model's prices."""

import numpy as np

from planner.core.geometry import Floats, Ints
from planner.core.solving.compiled import compiled_in_place
from planner.studies.freight.engine.heap import pop, push
from planner.studies.freight.engine.state import Graph, Work


@compiled_in_place
def cheapest_paths(graph: Graph, work: Work, tolls: Floats, own_tolls: Floats, costs: Floats, steps: Ints) -> None:
    """`costs` go in as those to beat. Each that is beaten gets its arcs in `steps`, last first, and then -1.

    `own_tolls` has a row for each load, or one for all.
    """
    arcs, far = graph.arcs, work.far
    for load in range(len(costs)):
        hope, origin, goal = graph.to_goal[load], graph.loads.origin[load], graph.loads.goal[load]
        own = own_tolls[min(load, len(own_tolls) - 1)]
        far[:] = np.inf
        far[origin] = 0.0
        size = push(work.keys, work.items, np.int64(0), hope[origin], origin)
        while size and work.keys[0] < costs[load]:
            key, node = work.keys[0], work.items[0]
            size = pop(work.keys, work.items, size)
            is_stale = key > (far[node] + hope[node]) * (1 + 1e-12)
            for arc in graph.out[graph.first_out[node] : 0 if is_stale else graph.first_out[node + 1]]:
                head, cost = arcs.head[arc], far[node] + arcs.cost[arc] + graph.loads.per_hour[load] * arcs.hours[arc]
                cost += tolls[arc] + own[arc]
                if cost < far[head] * (1 - 1e-12) and cost + hope[head] < costs[load] and size < len(work.keys):
                    far[head], work.came_by[head] = cost, arc
                    if head == goal:
                        costs[load] = cost
                    else:
                        size = push(work.keys, work.items, size, cost + hope[head], head)
        node, length = goal if far[goal] < np.inf else origin, 0
        while node != origin:
            steps[load, length] = work.came_by[node]
            node, length = arcs.tail[work.came_by[node]], length + 1
        steps[load, length] = -1
