"""The plan with the least road link for a number of stations, and a proof of how little is possible."""

import math
from dataclasses import dataclass

import numpy as np

from planner.core.geometry import Floats
from planner.studies.stations.engine.lines import Lines, nearest_roads
from planner.studies.stations.problem import Plan, Problem, Site
from planner.studies.stations.room import SLACK_KM, Window, free_windows, packed, packed_backwards

_PIECES = (0, 400, 20_000)


@dataclass(frozen=True)
class Cheapest:
    plan: Plan | None  # None if the stations have no room, or no road.
    cost: float
    least_cost: float  # No plan costs less.


def cheapest(problem: Problem, lines: Lines, count: int, enough: float) -> Cheapest:
    """Looks more closely until a plan costs `enough` or less, or the least cost is known."""
    free, windows = count - len(problem.pins), free_windows(problem)
    if count == 0:
        return Cheapest((), 0.0, 0.0)
    if not len(problem.roads.allowed) or len(packed(windows, problem.spacing, free)) < free:
        return Cheapest(None, math.inf, math.inf)

    def nearest(spans: Floats) -> Floats:
        return nearest_roads(lines, problem.roads.allowed, np.ascontiguousarray(spans, dtype=float).reshape(-1, 2))

    pinned = nearest(np.repeat(problem.pins, 2))
    for piece_count in _PIECES:
        pieces = _pieces(windows, problem.spacing, free, piece_count)
        closest = nearest(pieces)
        least_km, _ = _best_chain(pieces, closest[:, 3], problem.spacing, free)
        points = np.vstack([closest, nearest(np.repeat(np.unique(pieces), 2))]) if free > 1 else closest
        points = points[np.argsort(points[:, 0], kind="stable")]
        km, chain = _best_chain(points[:, [0, 0]], points[:, 3], problem.spacing, free)
        sites = np.vstack([pinned, points[chain]])[:, :3].tolist()
        found = Cheapest(
            tuple(sorted(Site(at, int(road), share) for at, road, share in sites)),
            *(problem.cost(count, float(pinned[:, 3].sum()) + links) for links in (km, least_km)),
        )
        if found.cost <= enough or km - least_km < 1e-9:
            break
    return found


def _pieces(windows: list[Window], spacing: float, count: int, piece_count: int) -> Floats:
    """The windows, cut evenly and wherever the tightest packing would put a station."""
    tightest = np.array([*packed(windows, spacing, count), *packed_backwards(windows, spacing, count)])
    length = sum(high - low for low, high in windows) or 1.0
    pieces = [np.empty((0, 2))]
    for low, high in windows:
        even = np.linspace(low, high, 2 + int(piece_count * (high - low) / length))
        cuts = np.unique(np.append(even, tightest[(tightest > low) & (tightest < high)]))
        pieces.append(np.column_stack([cuts[:-1], cuts[1:]]) if high > low else np.array([[low, high]]))
    return np.concatenate(pieces)


def _best_chain(pieces: Floats, links: Floats, spacing: float, count: int) -> tuple[float, list[int]]:
    """The least total link of `count` pieces, each with a point `spacing` past a point of the last."""
    if count == 0:
        return 0.0, []
    before = np.searchsorted(pieces[:, 0], pieces[:, 1] - spacing + 2 * SLACK_KM, side="right")
    totals = [links]
    for _ in range(count - 1):
        totals.append(links + np.append(math.inf, np.minimum.accumulate(totals[-1]))[before])
    chain, end = [], len(pieces)
    for total in reversed(totals):
        chain.append(int(total[:end].argmin()))
        end = before[chain[-1]]
    return float(totals[-1].min()), chain
