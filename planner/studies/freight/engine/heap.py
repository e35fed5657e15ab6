"""A binary heap in two arrays. Its size goes in and comes back."""

import numpy as np

from planner.core.geometry import Floats, Ints
from planner.core.solving.compiled import Index, subroutine_in_place


@subroutine_in_place
def push(keys: Floats, items: Ints, size: Index, key: float, item: Index) -> Index:
    at = size
    while at and keys[(at - 1) >> 1] > key:
        keys[at], items[at] = keys[(at - 1) >> 1], items[(at - 1) >> 1]
        at = (at - 1) >> 1
    keys[at], items[at] = key, item
    return size + 1


@subroutine_in_place
def pop(keys: Floats, items: Ints, size: Index) -> Index:
    """Drops the first, which is the least."""
    size -= 1
    at, child = np.int64(0), np.int64(1)
    while child < size:
        child += child + 1 < size and keys[child + 1] < keys[child]
        if keys[child] >= keys[size]:
            break
        keys[at], items[at] = keys[child], items[child]
        at, child = child, 2 * child + 1
    keys[at], items[at] = keys[size], items[size]
    return size
