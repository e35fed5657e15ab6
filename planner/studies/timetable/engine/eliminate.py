"""The best plan of a network with few cycles, by taking out one group after another."""

import heapq

import numpy as np

from planner.core.geometry import Floats, Ints
from planner.core.solving.run import Run
from planner.studies.timetable.engine.costs import Costs

_LARGEST_TABLE, _MOST_CELLS = 20_000_000, 80_000_000


def _order(costs: Costs) -> list[int] | None:
    """Always a group that meets the fewest. None if the tables would grow too large."""
    meets: list[set[int]] = [set() for _ in costs.own]
    for one, other in costs.pairs.tolist():
        meets[one].add(other)
        meets[other].add(one)
    waiting, order, cells = sorted((len(others), group) for group, others in enumerate(meets)), dict[int, None](), 0
    while waiting:
        degree, group = heapq.heappop(waiting)
        if group not in order and degree == len(meets[group]):
            order[group], cells = None, cells + costs.choices ** (degree + 1)
            if costs.choices ** (degree + 1) > _LARGEST_TABLE or cells > _MOST_CELLS:
                return None
            for other in meets[group]:
                meets[other] = (meets[other] | meets[group]) - {other, group}
                heapq.heappush(waiting, (len(meets[other]), other))
    return list(order)


def best_choices(costs: Costs, run: Run) -> Ints | None:
    if (order := _order(costs)) is None:
        return None
    rank = np.argsort(order)
    # Each table has its axes in the order of taking out, and waits for the first of them.
    buckets: list[list[tuple[list[int], Floats]]] = [[([at], costs.graph.own[group])] for at, group in enumerate(order)]
    for (one, other), table in zip(rank[costs.pairs].tolist(), costs.square(slice(None)), strict=True):
        buckets[min(one, other)].append((sorted([one, other]), table if one < other else table.T))
    answers = []
    for bucket in buckets:
        if run.expired:
            return None
        axes = sorted({axis for own, _ in bucket for axis in own})
        total = np.zeros((1,) * len(axes))
        for own, table in sorted(bucket, key=lambda item: (len(item[0]), item[0])):
            total = total + table.reshape([costs.choices if axis in own else 1 for axis in axes])
        bucket.clear()
        answers.append((axes[1:], total.argmin(axis=0).astype(np.int8)))
        if len(axes) > 1:
            buckets[axes[1]].append((axes[1:], total.min(axis=0)))
    chosen = np.zeros(len(order), np.int64)
    for at, (axes, answer) in reversed(list(enumerate(answers))):
        chosen[at] = answer[tuple(chosen[axes])]
    return chosen[rank]
