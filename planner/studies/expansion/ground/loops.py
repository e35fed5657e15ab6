"""The compiled loops: the cheapest ways over a grid, and the cheapest heights along a line."""

import math

from planner.core.geometry import Floats, Ints
from planner.core.solving.compiled import compiled_in_place
from planner.studies.expansion.ground.course import ON_THE_GROUND, TUNNEL, VIADUCT, WATER

# In metres. A deeper cutting is a tunnel, and a higher bank a viaduct.
_DEEPEST_CUTTING, _HIGHEST_BANK, _HIGHEST_VIADUCT = 20.0, 12.0, 110.0
# These only choose among profiles, and are no part of a price. Each is a share of the dearest km, for a metre.
_FOR_CLIMBING, _FOR_DISTANCE_FROM_THE_GROUND, _FOR_TOO_HIGH, _FOR_A_BURIED_END = 2e-4, 2e-5, 0.05, 0.5
RISES = 2  # The levels that the track may rise or fall in a step.
MARGIN = 2  # Cells of no way around the grid, which spare every test for its edge.


@compiled_in_place
def cheapest_ways(
    heights: Floats,
    prices: Floats,
    moves: Ints,
    move_km: Floats,
    slopes: tuple[float, float],
    is_goal: Ints,
    costs: Floats,
    before: Ints,
    heap: Ints,
    places: Ints,
) -> None:
    """Dijkstra's, from the cell at the top of the heap until every goal is reached.

    Grids are flat. A move is its step, and the two cells that it passes between; `move_km` is by row and move.
    `slopes` are the gradient that a km costs fully more at, and by how much. `places` are in the heap, or -1.
    """
    size, goals, width = 1, 0, len(heights) // len(move_km)
    for cell in range(len(is_goal)):
        goals += is_goal[cell]
    while size and goals:
        cell, size = heap[0], size - 1
        last, place, goals = heap[size], 0, goals - is_goal[cell]
        while 2 * place + 1 < size:
            child = 2 * place + 1
            child += child + 1 < size and costs[heap[child + 1]] < costs[heap[child]]
            if costs[last] <= costs[heap[child]]:
                break
            heap[place], places[heap[child]], place = heap[child], place, child
        heap[place], places[last] = last, place
        lengths = move_km[cell // width]
        for move in range(len(moves)):
            onward = cell + moves[move, 0]
            if costs[onward] <= costs[cell]:
                continue
            one, other = cell + moves[move, 1], cell + moves[move, 2]
            middle = (heights[one] + heights[other]) / 2
            steepness = (abs(middle - heights[cell]) + abs(heights[onward] - middle)) / lengths[move] / slopes[0]
            price = (prices[cell] + prices[onward] + prices[one] + prices[other]) / 4
            cost = costs[cell] + lengths[move] * (price + slopes[1] * min(steepness * steepness, 1.0))
            if cost < costs[onward]:
                costs[onward], before[onward], place = cost, cell, places[onward]
                if place < 0:
                    place, size = size, size + 1
                while place and costs[heap[(place - 1) // 2]] > cost:
                    heap[place] = heap[(place - 1) // 2]
                    places[heap[place]], place = place, (place - 1) // 2
                heap[place], places[onward] = onward, place


@compiled_in_place
def cheapest_profile(ground: Floats, levels: Floats, prices: Floats, totals: Floats, chosen: Ints, kinds: Ints) -> None:
    """Fills in each sample's level and kind. `ground` is NaN over water. `totals` are by sample and level."""
    dearest, last = max(prices[ON_THE_GROUND], prices[VIADUCT], prices[TUNNEL], 1e-9), len(ground) - 1
    climb = _FOR_CLIMBING * dearest * (levels[1] - levels[0])
    for sample in range(last + 1):
        height, earlier, now = ground[sample], totals[max(sample - 1, 0)], totals[sample, RISES:]
        is_water = math.isnan(height)
        height = 0.0 if is_water else height
        per_metre = dearest * (_FOR_A_BURIED_END if sample in (0, last) else _FOR_DISTANCE_FROM_THE_GROUND)
        for level in range(len(levels)):
            above = levels[level] - height
            own = prices[VIADUCT] if above > _HIGHEST_BANK else prices[ON_THE_GROUND]
            own = prices[TUNNEL] if above < -_DEEPEST_CUTTING else own
            own = 0.0 if is_water else own + _FOR_TOO_HIGH * dearest * max(above - _HIGHEST_VIADUCT, 0.0)
            near, far = min(earlier[level + 1], earlier[level + 3]), min(earlier[level], earlier[level + 4])
            so_far = min(earlier[level + RISES], near + climb, far + 3 * climb) if sample else 0.0
            now[level] = so_far + own + per_metre * abs(above)
    low, high, level = 0, len(levels), -1
    for sample in range(last, -1, -1):
        least, later = math.inf, level
        for tried in range(low, high):
            rise = abs(tried - later) if later >= 0 else 0
            total = totals[sample, RISES + tried] + climb * (3 if rise == RISES else rise)
            if total < least:
                least, level = total, tried
        low, high, above = max(level - RISES, 0), min(level + RISES + 1, len(levels)), levels[level] - ground[sample]
        kind = TUNNEL if above < -_DEEPEST_CUTTING else VIADUCT if above > _HIGHEST_BANK else ON_THE_GROUND
        chosen[sample], kinds[sample] = level, WATER if math.isnan(above) else kind
