"""Shortest paths on two-way networks given as lists of edges."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from planner.core.geometry import Floats, Ints


def shortest_times(node_count: int, ends: Ints, times: Floats, sources: Ints) -> Floats:
    """From each source to every node. Edges may be parallel, and may take no time."""
    # A sparse matrix would add parallel edges up, so only the quickest of them goes in.
    by_time = np.argsort(times)
    pairs = np.sort(ends[by_time], axis=1)
    _, quickest = np.unique(pairs[:, 0] * node_count + pairs[:, 1], return_index=True)
    graph = sparse.csr_array((times[by_time][quickest], tuple(pairs[quickest].T)), (node_count, node_count))
    return np.asarray(csgraph.dijkstra(graph, directed=False, indices=sources))
