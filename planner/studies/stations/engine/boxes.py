"""Branch and bound over boxes of positions, for one or two free stations.

A box has a row per station: its km range, its share range and its road. A spot is a km, a share and a link.
"""

import math
from typing import NamedTuple

import numpy as np

from planner.core.geometry import Floats, Ints
from planner.core.solving.compiled import Index, compiled, subroutine
from planner.studies.stations.engine.bounds import corner_losses, least_within_limit
from planner.studies.stations.engine.lines import Lines, link_km, plane_below_link, shortest_link
from planner.studies.stations.engine.trips import Frame, Graph, Held, Pairs, Rules, make_frame, time_trips, total_loss

KM_LOW, KM_HIGH, SHARE_LOW, SHARE_HIGH, ROAD = range(5)
_SPACING_SLACK = 1e-7


class Goal(NamedTuple):
    reach: float  # The km of link that the free stations share.
    gap: float  # A box is dropped unless it may beat the best loss by this share.
    smallest_km: float  # No box is split below this size.
    boxes_per_dive: int


class Best(NamedTuple):
    losses: Floats  # The best loss so far, and the least bound of all dropped boxes.
    sites: Floats  # km, road, share.


class _Scratch(NamedTuple):
    closest: Floats
    spots: Floats
    links: Floats  # By station and corner of its own square.
    legs: Floats
    minutes: Floats
    sums: Floats  # By corner: loss, km of link over the reach, km short of the spacing.


@subroutine
def _place_corner(box: Floats, corner: int, links: Floats, spots: Floats) -> None:
    for one in range(len(box)):
        own = (corner >> (2 * one)) & 3
        spots[one, 0], spots[one, 1] = box[one, KM_LOW + (own & 1)], box[one, SHARE_LOW + (own >> 1)]
        spots[one, 2] = links[one, own]


@subroutine
def _find_closest(lines: Lines, box: Floats, reach: float, closest: Floats) -> bool:
    """Fills the spots with the shortest links. False if even those are beyond the budget."""
    for one in range(len(box)):
        road = int(box[one, ROAD])
        length, km, share = shortest_link(lines, road, box[one, 0], box[one, 1], box[one, 2], box[one, 3], reach)
        if length == math.inf:
            return False
        closest[one, 0], closest[one, 1], closest[one, 2] = km, share, length
        reach -= length
    return True


@subroutine
def _fill_links(lines: Lines, box: Floats, road_km: Floats, closest: Floats, links: Floats) -> None:
    for one in range(len(box)):
        road, ranges = int(box[one, ROAD]), box[one]
        km, share = (ranges[KM_LOW] + ranges[KM_HIGH]) / 2, (ranges[SHARE_LOW] + ranges[SHARE_HIGH]) / 2
        size = ranges[KM_HIGH] - ranges[KM_LOW] + (ranges[SHARE_HIGH] - ranges[SHARE_LOW]) * road_km[road]
        # The plane at the middle fits a small box best, but plunges at the corners of a large one.
        if size > link_km(lines, road, km, share):
            km, share = closest[one, 0], closest[one, 1]
        plane_below_link(lines, road, ranges, km, share, links[one])
        if links[one, 0] + links[one, 3] < 2 * closest[one, 2]:
            links[one, :] = closest[one, 2]


@compiled
def make_affordable(lines: Lines, box: Floats, spacing: float, reach: float, closest: Floats, spots: Floats) -> bool:
    """Moves the spots, within the box, until they keep the spacing and the budget. False if that fails."""
    if len(box) == 2 and spots[1, 0] - spots[0, 0] < spacing:
        spots[1, 0] = min(spots[0, 0] + spacing, box[1, KM_HIGH])
        spots[0, 0] = max(spots[1, 0] - spacing, box[0, KM_LOW])
    wanted = spots.copy()
    affordable, too_far, part = 0.0, 1.0, 1.0
    for step in range(26):
        total = 0.0
        for one in range(len(box)):
            for axis in range(2):
                spots[one, axis] = part * wanted[one, axis] + (1 - part) * closest[one, axis]
            spots[one, 2] = link_km(lines, int(box[one, ROAD]), spots[one, 0], spots[one, 1])
            total += spots[one, 2]
        if total > reach:
            too_far = part
        elif step == 0:
            break
        else:
            affordable = part
        part = (affordable + too_far) / 2 if step < 24 else affordable
    return len(box) == 1 or spots[1, 0] - spots[0, 0] >= spacing - _SPACING_SLACK


@subroutine
def _bound_box(
    rules: Rules, lines: Lines, road_km: Floats, frame: Frame, box: Floats, reach: float, scratch: _Scratch
) -> float:
    """Also leaves the box's most promising point in `scratch.spots`."""
    closest, spots, links, legs, minutes, sums = scratch
    if len(box) == 2:
        box[1, KM_LOW] = max(box[1, KM_LOW], min(box[0, KM_LOW] + rules.spacing, box[1, KM_HIGH]))
        box[0, KM_HIGH] = min(box[0, KM_HIGH], max(box[1, KM_HIGH] - rules.spacing, box[0, KM_LOW]))
        if box[1, KM_HIGH] - box[0, KM_LOW] < rules.spacing - _SPACING_SLACK:
            return math.inf
    if not _find_closest(lines, box, reach, closest):
        return math.inf
    _fill_links(lines, box, road_km, closest, links)
    for corner in range(sums.shape[1]):
        _place_corner(box, corner, links, spots)
        time_trips(rules, frame, spots, legs, minutes[corner])
        sums[1, corner] = spots[0, 2] + (spots[1, 2] if len(box) == 2 else 0.0) - reach - 1e-9
        sums[2, corner] = rules.spacing - _SPACING_SLACK - (spots[1, 0] - spots[0, 0]) if len(box) == 2 else -1.0
    pair_by_pair = corner_losses(rules, frame, minutes, sums[0])
    bound, first, second, weight = least_within_limit(sums[0], sums[1])
    under_spacing = least_within_limit(sums[0], sums[2])
    if under_spacing[0] > bound:
        bound, first, second, weight = under_spacing
    for one in range(len(box)):
        for axis in range(2):
            bit = 2 * one + axis
            low, high = box[one, 2 * axis], box[one, 2 * axis + 1]
            upward = (1 - weight) * ((first >> bit) & 1) + weight * ((second >> bit) & 1)
            spots[one, axis] = high if upward >= 1 else low + upward * (high - low)
    return max(bound, pair_by_pair)


@subroutine
def _try_spots(
    rules: Rules, frame: Frame, roads: Ints, spots: Floats, legs: Floats, minutes: Floats, best: Best
) -> None:
    time_trips(rules, frame, spots, legs, minutes)
    loss = total_loss(rules, frame, minutes)
    if loss < best.losses[0]:
        best.losses[0] = loss
        for one in range(len(roads)):
            best.sites[one, 0], best.sites[one, 1], best.sites[one, 2] = (spots[one, 0], roads[one], spots[one, 1])


@subroutine
def _longest_side(box: Floats, road_km: Floats) -> tuple[float, Index, Index]:
    station: Index
    axis: Index
    longest, station, axis = -1.0, np.int64(0), np.int64(0)
    for one in range(len(box)):
        for side in range(2):
            length = (box[one, 2 * side + 1] - box[one, 2 * side]) * (road_km[int(box[one, ROAD])] if side else 1.0)
            if length > longest:
                longest, station, axis = length, one, side
    return longest, station, axis


@subroutine
def _copy_box(source: Floats, target: Floats) -> None:
    # A slice assignment would do, but takes seconds to compile.
    for one in range(len(source)):
        for column in range(5):
            target[one, column] = source[one, column]


@subroutine
def _cutoff(best: Best, gap: float) -> float:
    return best.losses[0] - gap * abs(best.losses[0]) - 1e-12 if best.losses[0] < math.inf else math.inf


@compiled
def dive(
    rules: Rules,
    lines: Lines,
    road_km: Floats,
    graph: Graph,
    pairs: Pairs,
    held: Held,
    boxes: Floats,
    bounds: Floats,
    goal: Goal,
    best: Best,
) -> tuple[Floats, Floats]:
    """Searches each box depth first for a while. Returns the boxes still open, and their bounds."""
    free = boxes.shape[1]
    corners = 4 if free == 1 else 16
    scratch = _Scratch(
        np.empty((free, 3)),
        np.empty((free, 3)),
        np.empty((free, 4)),
        np.empty((len(held.drive), 4)),
        np.empty((corners, len(pairs.trips))),
        np.empty((3, corners)),
    )
    roads = np.empty(free, np.int64)
    stack = np.empty((len(boxes) * (goal.boxes_per_dive + 1) + 1, free, 5))
    stack_bounds = np.empty(len(stack))
    top = 0
    for root in range(len(boxes)):
        if bounds[root] >= _cutoff(best, goal.gap):
            best.losses[1] = min(best.losses[1], bounds[root])
            continue
        for one in range(free):
            roads[one] = int(boxes[root, one, ROAD])
        frame = make_frame(rules, graph, pairs, held, roads, boxes[root])
        floor = top
        _copy_box(boxes[root], stack[top])
        stack_bounds[top] = bounds[root]
        top += 1
        for _ in range(goal.boxes_per_dive):
            if top == floor:
                break
            top -= 1
            box = stack[top]
            bound = max(stack_bounds[top], _bound_box(rules, lines, road_km, frame, box, goal.reach, scratch))
            if bound < _cutoff(best, goal.gap) and make_affordable(
                lines, box, rules.spacing, goal.reach, scratch.closest, scratch.spots
            ):
                _try_spots(rules, frame, roads, scratch.spots, scratch.legs, scratch.minutes[0], best)
            length, split, axis = _longest_side(box, road_km)
            if bound >= _cutoff(best, goal.gap) or length <= goal.smallest_km:
                best.losses[1] = min(best.losses[1], bound)
                continue
            middle = (box[split, 2 * axis] + box[split, 2 * axis + 1]) / 2
            _copy_box(box, stack[top + 1])
            # The half with the promising point goes on top.
            upper_first = int(scratch.spots[split, axis] > middle)
            stack[top + 1, split, 2 * axis + 1 - upper_first] = stack[top, split, 2 * axis + upper_first] = middle
            stack_bounds[top] = stack_bounds[top + 1] = bound
            top += 2
    return stack[:top], stack_bounds[:top]


@compiled
def try_all(
    rules: Rules,
    graph: Graph,
    pairs: Pairs,
    held: Held,
    box: Floats,
    lower: Floats,
    upper: Floats,
    reach: float,
    best: Best,
) -> None:
    """Scores each spot of `lower`; for two stations, with each spot of `upper` that the rules allow."""
    roads = np.empty(len(box), np.int64)
    for one in range(len(box)):
        roads[one] = int(box[one, ROAD])
    frame = make_frame(rules, graph, pairs, held, roads, box)
    spots, legs, minutes = np.empty((len(box), 3)), np.empty((len(held.drive), 4)), np.empty(len(pairs.trips))
    for first in range(len(lower)):
        for second in range(len(upper) if len(box) == 2 else 1):
            for column in range(3):
                spots[0, column] = lower[first, column]
                if len(box) == 2:
                    spots[1, column] = upper[second, column]
            if len(box) == 1 or (
                spots[1, 0] - spots[0, 0] >= rules.spacing - _SPACING_SLACK and spots[0, 2] + spots[1, 2] <= reach
            ):
                _try_spots(rules, frame, roads, spots, legs, minutes, best)
