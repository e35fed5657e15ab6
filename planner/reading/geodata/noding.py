"""Cuts lines where they meet, on a flat map in km."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from planner.core import graphs
from planner.core.geometry import Floats, Ints

SAME_KM = 0.0005  # Points this close are one.


@dataclass(frozen=True)
class Pieces:
    courses: list[Floats]
    lines: Ints  # The line that each is cut from.
    shares: Floats  # Of that line's length.
    ends: Ints  # Two nodes for each.
    nodes: Floats


def same_points(xy: Floats, within: float) -> Ints:
    """A number for each point, shared by those within reach of each other."""
    unique, copies = np.unique(xy, axis=0, return_inverse=True)
    return graphs.pieces(len(unique), KDTree(unique).query_pairs(within, output_type="ndarray"))[copies.ravel()]


def gap_closers(lines: Any, levels: Ints, within: float) -> tuple[Any, Ints]:
    """A short line from each loose end to the nearest line that its own does not touch, and its level.

    A line at another level is reached only at its ends.
    """
    tips, owners = (
        np.append(shapely.get_point(lines, 0), shapely.get_point(lines, -1)),
        np.tile(np.arange(len(lines)), 2),
    )
    tip, other = shapely.STRtree(lines).query(tips, "dwithin", distance=within)
    tip, other = tip[other != owners[tip]], other[other != owners[tip]]
    gaps = shapely.distance(tips[tip], lines[other])
    is_loose = ~np.isin(tip, tip[gaps <= SAME_KM / 2])
    tip, other, gaps = tip[is_loose], other[is_loose], gaps[is_loose]
    goals = np.where(levels[owners[tip]] == levels[other], lines[other], shapely.boundary(lines[other]))
    gaps = shapely.distance(tips[tip], goals)
    apart = np.flatnonzero(~shapely.dwithin(lines[owners[tip]], lines[other], SAME_KM / 2) & (gaps <= within))
    nearest = apart[np.argsort(gaps[apart], kind="stable")]
    nearest = nearest[np.unique(tip[nearest], return_index=True)[1]]
    return shapely.shortest_line(tips[tip[nearest]], goals[nearest]), levels[owners[tip[nearest]]]


def cut_where_they_meet(lines: Any, levels: Ints, also_at: Any) -> Pieces:
    """At crossings, where one ends on another, and at the points `also_at`. Two levels meet only at a shared point."""
    tree = shapely.STRtree(lines)
    one, other = tree.query(lines)
    one, other = one[one < other], other[one < other]
    # Two straight lines that share an end cross nowhere else, and most pairs are such.
    tips = np.stack([shapely.get_coordinates(shapely.get_point(lines, end)) for end in (0, -1)], axis=1)
    is_straight = shapely.get_num_points(lines) == 2
    is_plain = (
        (tips[one][:, :, None] == tips[other][:, None]).all(axis=3).any(axis=(1, 2))
        & is_straight[one]
        & is_straight[other]
    )
    one, other = one[~is_plain], other[~is_plain]
    pairs, is_apart = np.stack([lines[one], lines[other]]), levels[one] != levels[other]
    pairs[:, is_apart] = shapely.extract_unique_points(pairs[:, is_apart])
    crossings = shapely.get_coordinates(shapely.intersection(*pairs))
    spots = shapely.points(
        np.unique(np.vstack([crossings, *tips.swapaxes(0, 1), shapely.get_coordinates(also_at)]), axis=0)
    )
    spot, line = tree.query(spots, "dwithin", distance=SAME_KM / 2)
    along, lengths = shapely.line_locate_point(lines[line], spots[spot]), shapely.length(lines)
    cuts: dict[int, list[float]] = {}
    is_inner = (along > SAME_KM / 4) & (along < lengths[line] - SAME_KM / 4)
    for index, km in zip(line[is_inner].tolist(), along[is_inner].tolist(), strict=True):
        cuts.setdefault(index, []).append(km)
    courses, owners, shares = [], [], []
    every_point = np.split(shapely.get_coordinates(lines), np.cumsum(shapely.get_num_points(lines))[:-1])
    for index, points in enumerate(every_point):
        for course, share in _cut(points, cuts[index]) if index in cuts else [(points, 1.0)]:
            courses.append(course)
            owners.append(index)
            shares.append(share)
    tips = np.array([(course[0], course[-1]) for course in courses]).reshape(-1, 2)
    numbers = same_points(tips, SAME_KM)
    nodes = tips[np.unique(numbers, return_index=True)[1]]
    return Pieces(courses, np.array(owners), np.array(shares), numbers.reshape(-1, 2), nodes)


def _cut(points: Floats, cuts: list[float]) -> list[tuple[Floats, float]]:
    km = np.append(0, np.cumsum(np.hypot(*np.diff(points, axis=0).T)))
    stops = np.array([0, *sorted(set(cuts)), km[-1]])
    at, inner = np.column_stack([np.interp(stops, km, axis) for axis in points.T]), np.searchsorted(km, stops)
    return [
        (
            np.vstack([at[rank], points[inner[rank] : inner[rank + 1]], at[rank + 1]]),
            (stops[rank + 1] - stops[rank]) / km[-1],
        )
        for rank in range(len(stops) - 1)
    ]
