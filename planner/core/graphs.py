"""Shortest paths on networks given as lists of edges."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from planner.core.geometry import Flags, Floats, Ints


def shortest_times(node_count: int, ends: Ints, times: Floats, sources: Ints) -> Floats:
    """From each source to every node. Edges may be parallel, and may take no time."""
    return one_way_times(node_count, np.vstack([ends, ends[:, ::-1]]), np.tile(times, 2), sources)


def one_way_times(node_count: int, ends: Ints, times: Floats, sources: Ints) -> Floats:
    # A sparse matrix would add parallel edges up, so only the quickest of them goes in.
    by_time = np.argsort(times)
    pairs = ends[by_time]
    _, quickest = np.unique(pairs[:, 0] * node_count + pairs[:, 1], return_index=True)
    graph = sparse.csr_array((times[by_time][quickest], tuple(pairs[quickest].T)), (node_count, node_count))
    return np.asarray(csgraph.dijkstra(graph, indices=sources))


def pieces(node_count: int, ends: Ints) -> Ints:
    """For each node, the number of the connected piece that it is in."""
    graph = sparse.coo_array((np.ones(len(ends)), ends.T), (node_count, node_count))
    return np.asarray(csgraph.connected_components(graph, directed=False)[1] if node_count else [], np.int64)


def neighbours(points: Floats) -> Ints:
    """The pairs with no third point inside the circle between them: where local roads are likely."""
    squared = ((points[:, None] - points) ** 2).sum(axis=2)
    is_free = np.zeros(squared.shape, bool)
    for row, free in zip(squared, is_free, strict=True):
        # A point's nearest few rule out nearly all.
        near, limits = np.argsort(row)[:12], row * (1 - 1e-9)
        left = np.flatnonzero((row[near, None] + squared[near] >= limits).all(axis=0))
        free[left] = (row + squared[left] >= limits[left, None]).all(axis=1)
    return np.argwhere(np.triu(is_free, 1))


def on_shortest_paths(node_count: int, ends: Ints, times: Floats, places: Ints) -> Flags:
    """The edges that some trip between two of the places needs."""
    far, used = shortest_times(node_count, ends, times, places), np.zeros(len(ends), dtype=bool)
    for start, end in (ends.T, ends.T[::-1]):
        for row in far:
            used |= (row[start] + times + far[:, end] <= row[places][:, None] + 1e-9).any(axis=0)
    return used
