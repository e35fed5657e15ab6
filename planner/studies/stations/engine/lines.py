"""Distances between the railway and the roads.

Line 0 is the railway, measured in km. Line r + 1 is road r, measured in shares of its length.
"""

import math
from typing import NamedTuple

import numpy as np

from planner.core.geometry import Floats, Ints
from planner.core.solving.compiled import Index, compiled, subroutine
from planner.studies.stations.problem import Problem

Vector = tuple[float, float, float]


class Lines(NamedTuple):
    starts: Ints  # Where each line's rows begin.
    rows: Floats  # x, y, z and the position along the line.


def pack_lines(problem: Problem) -> Lines:
    roads = problem.roads.lines
    shares = [road.km / road.length if road.length else np.linspace(0, 1, len(road.km)) for road in roads]
    points = [problem.rail.points, *(road.points for road in roads)]
    starts = np.cumsum([0, *map(len, points)])
    rows = np.column_stack([np.concatenate(points), np.concatenate([problem.rail.km, *shares])])
    return Lines(starts, np.ascontiguousarray(rows))


@subroutine
def _segment(lines: Lines, line: Index, position: float) -> int:
    low, high = lines.starts[line], lines.starts[line + 1] - 1
    while high - low > 1:
        middle = (low + high) // 2
        if lines.rows[middle, 3] <= position:
            low = middle
        else:
            high = middle
    return low


@subroutine
def _on_segment(rows: Floats, row: int, position: float) -> Vector:
    share = (position - rows[row, 3]) / max(rows[row + 1, 3] - rows[row, 3], 1e-300)
    return (
        rows[row, 0] + share * (rows[row + 1, 0] - rows[row, 0]),
        rows[row, 1] + share * (rows[row + 1, 1] - rows[row, 1]),
        rows[row, 2] + share * (rows[row + 1, 2] - rows[row, 2]),
    )


@subroutine
def _point(lines: Lines, line: Index, position: float) -> Vector:
    return _on_segment(lines.rows, _segment(lines, line, position), position)


@subroutine
def _minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@subroutine
def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@subroutine
def _link(lines: Lines, road: int, km: float, share: float) -> Vector:
    return _minus(_point(lines, np.int64(0), km), _point(lines, road + 1, share))


@compiled
def link_km(lines: Lines, road: int, km: float, share: float) -> float:
    link = _link(lines, road, km, share)
    return math.sqrt(_dot(link, link))


@subroutine
def _between_segments(rail_start: Vector, rail_end: Vector, road_start: Vector, road_end: Vector) -> Vector:
    """The least distance, and how far along each segment it is met."""
    rail, road, apart = (_minus(rail_end, rail_start), _minus(road_end, road_start), _minus(rail_start, road_start))
    rail_squared, road_squared, both = _dot(rail, rail), _dot(road, road), _dot(rail, road)
    rail_apart, road_apart = _dot(rail, apart), _dot(road, apart)
    skew = rail_squared * road_squared - both * both
    on_rail = on_road = 0.0
    if skew > 1e-14 * rail_squared * road_squared:
        on_rail = min(max((both * road_apart - rail_apart * road_squared) / skew, 0.0), 1.0)
    if road_squared > 0:
        on_road = min(max((both * on_rail + road_apart) / road_squared, 0.0), 1.0)
    if rail_squared > 0:
        on_rail = min(max((both * on_road - rail_apart) / rail_squared, 0.0), 1.0)
    gap = (
        apart[0] + on_rail * rail[0] - on_road * road[0],
        apart[1] + on_rail * rail[1] - on_road * road[1],
        apart[2] + on_rail * rail[2] - on_road * road[2],
    )
    return math.sqrt(_dot(gap, gap)), on_rail, on_road


@compiled
def shortest_link(
    lines: Lines, road: int, km_low: float, km_high: float, share_low: float, share_high: float, limit: float
) -> Vector:
    """Its length, km and share, within those ranges. The length is infinite if it would pass `limit`."""
    rows = lines.rows
    best, best_km, best_share = math.inf, km_low, share_low
    first_rail, last_rail = _segment(lines, np.int64(0), km_low), lines.starts[1] - 2
    for road_row in range(_segment(lines, road + 1, share_low), _segment(lines, road + 1, share_high) + 1):
        start, end = max(rows[road_row, 3], share_low), min(rows[road_row + 1, 3], share_high)
        road_start, road_end = _on_segment(rows, road_row, start), _on_segment(rows, road_row, end)
        row, km = first_rail, km_low
        while km <= km_high:
            while row < last_rail and rows[row + 1, 3] <= km:
                row += 1
            onward = km_high if row == last_rail else min(rows[row + 1, 3], km_high)
            rail_start, rail_end = _on_segment(rows, row, km), _on_segment(rows, row, onward)
            length, on_rail, on_road = _between_segments(rail_start, rail_end, road_start, road_end)
            if length < best and length <= limit:
                best, best_km, best_share = (length, km + on_rail * (onward - km), start + on_road * (end - start))
            if onward >= km_high:
                break
            # A km along the line brings the road at most a km closer.
            km = onward + max(length - min(best, limit), 0.0)
    return best, min(best_km, km_high), min(best_share, share_high)


@subroutine
def _line_below(
    lines: Lines, line: Index, low: float, high: float, origin: Vector, direction: Vector
) -> tuple[float, float]:
    """The ends of a straight line that stays under the line's progress in `direction`."""
    at_low = _dot(direction, _minus(_point(lines, line, low), origin))
    at_high = _dot(direction, _minus(_point(lines, line, high), origin))
    sag = 0.0
    for row in range(_segment(lines, line, low) + 1, _segment(lines, line, high) + 1):
        corner = (lines.rows[row, 0], lines.rows[row, 1], lines.rows[row, 2])
        chord = at_low + (at_high - at_low) * (lines.rows[row, 3] - low) / (high - low)
        sag = max(sag, chord - _dot(direction, _minus(corner, origin)))
    return at_low - sag, at_high - sag


@subroutine
def plane_below_link(lines: Lines, road: int, ranges: Floats, km: float, share: float, corners: Floats) -> None:
    """Fills the four corners of a plane that no link within `ranges` is shorter than.

    No link is shorter than its shadow on a fixed direction, here that of the link at `km` and `share`.
    """
    link = _link(lines, road, km, share)
    length = math.sqrt(_dot(link, link))
    scale = 1 / length if length > 1e-9 else 0.0
    outward = (link[0] * scale, link[1] * scale, link[2] * scale)
    origin = _point(lines, road + 1, share)
    rail = _line_below(lines, np.int64(0), ranges[0], ranges[1], origin, outward)
    junction = _line_below(lines, road + 1, ranges[2], ranges[3], origin, _minus((0.0, 0.0, 0.0), outward))
    for corner in range(4):
        corners[corner] = rail[corner & 1] + junction[corner >> 1]


@compiled
def find_cells(lines: Lines, roads: Ints, windows: Floats, reach: float) -> Floats:
    """A row for each window and road within reach: the road, the km range in reach, and the shortest link."""
    cells = np.empty((len(roads) * len(windows), 4))
    found = 0
    for window in range(len(windows)):
        for road in roads:
            low, high = windows[window, 0], windows[window, 1]
            length, km, _ = shortest_link(lines, road, low, high, 0.0, 1.0, reach)
            if length == math.inf:
                continue
            for _ in range(6):
                low += max(shortest_link(lines, road, low, low, 0.0, 1.0, math.inf)[0] - reach, 0.0)
                high -= max(shortest_link(lines, road, high, high, 0.0, 1.0, math.inf)[0] - reach, 0.0)
            cells[found, 0], cells[found, 3] = road, length
            cells[found, 1], cells[found, 2] = min(low, km), max(high, km)
            found += 1
    return cells[:found]


@compiled
def nearest_roads(lines: Lines, roads: Ints, windows: Floats) -> Floats:
    """For each window its shortest link to any of the roads: km, road, share and length."""
    nearest = np.empty((len(windows), 4))
    # From here on, a road is no nearer to the line at any km than its clearance less that km.
    clearance = np.full(len(roads), -math.inf)
    for window in range(len(windows)):
        low, high = windows[window, 0], windows[window, 1]
        best = math.inf
        if window > 0:
            if low < windows[window - 1, 0]:
                clearance[:] = -math.inf
            best = shortest_link(lines, int(nearest[window - 1, 1]), low, high, 0.0, 1.0, math.inf)[0]
        best += 1e-9
        for index in range(len(roads)):
            if clearance[index] - high > best:
                continue
            length, km, share = shortest_link(lines, roads[index], low, high, 0.0, 1.0, math.inf)
            clearance[index] = length + low
            if length < best:
                best = length
                nearest[window, 0], nearest[window, 1] = km, roads[index]
                nearest[window, 2], nearest[window, 3] = share, length
    return nearest
