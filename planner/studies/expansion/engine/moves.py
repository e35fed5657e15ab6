"""Random changes to a plan. A move is up to four rows of a link and its new period."""

import numpy as np

from planner.core.geometry import Ints
from planner.core.solving.compiled import EVEN, Index, by_chance, odds, random_below, random_share, subroutine_in_place
from planner.studies.expansion.engine.data import Network
from planner.studies.expansion.engine.measure import Draft
from planner.studies.expansion.problem import NEVER

_ALONE, _FOR_ONE, _FOR_TWO = odds(25, 50, 25)  # What a redated link is exchanged for.
_ADD, _DROP, _REPLACE, _MOVE_AN_END, _ADD_A_STOP, _MERGE, _MEET_ELSEWHERE, _REPLACE_TWO, _DROP_TWO = odds(
    20, 8, 14, 20, 10, 10, 10, 5, 3
)
# The chances of each move's details.
_ANY_PERIOD, _NEXT_PERIOD, _SAME_PERIOD = 0.3, 0.6, 0.7
_TAKEN_AS_SECOND, _ADD_ONWARD = 0.6, 0.3


@subroutine_in_place
def _near(network: Network, city: int, random: Ints) -> int:
    """Another city that a candidate reaches, more often a near one. The city itself if there is none."""
    if network.degree[city] == 0:
        return city
    return int(network.nearest[city, int(network.degree[city] * random_share(random) ** 2)])


@subroutine_in_place
def _new_link_at(network: Network, draft: Draft, city: int, besides: int, random: Ints) -> int:
    found, seen = -1, 0
    for link in draft.listed[draft.counts[0] : draft.counts[1]]:
        if link != besides and (network.ends[link, 0] == city or network.ends[link, 1] == city):
            seen += 1
            if seen == 1 or random_below(random, seen) == 0:
                found = link
    return found


@subroutine_in_place
def _some_period(draft: Draft, last: int, random: Ints) -> int:
    """Mostly one in which something is being built."""
    old, built = draft.counts[0], draft.counts[1]
    if built == old or by_chance(random, _ANY_PERIOD):
        return 1 + random_below(random, last)
    return int(draft.periods[draft.listed[old + random_below(random, built - old)]])


@subroutine_in_place
def _put(move: Ints, row: Index, link: int, period: Index) -> None:
    move[row, 0], move[row, 1] = link, period


@subroutine_in_place
def propose_dates(draft: Draft, last: int, move: Ints, random: Ints) -> int:
    """Moves a link to another period, alone or in exchange for one or two others. Returns the move's rows."""
    old, count = draft.counts[0], draft.counts[1] - draft.counts[0]
    if count == 0:
        return 0
    link = draft.listed[old + random_below(random, count)]
    was, kind = draft.periods[link], random_share(random)
    period = (
        was + 2 * random_below(random, 2) - 1 if by_chance(random, _NEXT_PERIOD) else 1 + random_below(random, last)
    )
    if period == was or not 1 <= period <= last:
        return 0
    rows, wanted = 1, 1 if kind < _ALONE else 2 if kind < _FOR_ONE else 3
    move[0, 0], move[0, 1] = link, period
    start = random_below(random, count)
    for step in range(count if wanted > 1 else 0):
        other = draft.listed[old + (start + step) % count]
        if rows < wanted and draft.periods[other] == period and (rows == 1 or by_chance(random, _TAKEN_AS_SECOND)):
            move[rows, 0], move[rows, 1] = other, was
            rows += 1
    return rows


@subroutine_in_place
def propose_links(network: Network, draft: Draft, last: int, move: Ints, random: Ints) -> int:
    """Adds, drops or reroutes links. Returns the move's rows, or 0 if it cannot be made."""
    old, count, kind = draft.counts[0], draft.counts[1] - draft.counts[0], random_share(random)
    zero, one, two, three, never = np.int64(0), np.int64(1), np.int64(2), np.int64(3), np.int64(NEVER)
    between, city = network.between, random_below(random, len(draft.early))
    other = _near(network, city, random)
    if count == 0 or kind < _ADD:
        period = _some_period(draft, last, random)
        _put(move, zero, between[city, other], period)
        _put(move, one, between[other, _near(network, other, random)], period)
        return _if_possible(draft, move, two if by_chance(random, _ADD_ONWARD) else one)
    link, side = draft.listed[old + random_below(random, count)], random_below(random, 2)
    kept, left, period = network.ends[link, side], network.ends[link, 1 - side], draft.periods[link]
    onward = _new_link_at(network, draft, left, link, random) if kind >= _ADD_A_STOP else -1
    beyond = network.ends[onward, 0] + network.ends[onward, 1] - left
    _put(move, zero, link, never)
    rows = two
    if kind < _DROP:
        rows = one
    elif kind < _REPLACE:
        _put(
            move,
            one,
            between[city, other],
            period if by_chance(random, _SAME_PERIOD) else _some_period(draft, last, random),
        )
    elif kind < _MOVE_AN_END:
        _put(move, one, between[kept, _near(network, left if by_chance(random, EVEN) else kept, random)], period)
    elif kind < _ADD_A_STOP:
        via = _near(network, kept, random)
        _put(move, one, between[kept, via], period)
        _put(move, two, between[via, left], period if by_chance(random, EVEN) else _some_period(draft, last, random))
        rows = two if between[via, left] >= 0 and draft.periods[between[via, left]] < NEVER else three
    elif onward < 0:
        return 0
    else:
        _put(move, one, onward, never)
        if kind < _MERGE:
            _put(move, two, between[kept, beyond], period if by_chance(random, EVEN) else draft.periods[onward])
            rows = three
        elif kind < _REPLACE_TWO:
            if kind < _MEET_ELSEWHERE:
                start, via, end = kept, _near(network, left, random), beyond
            else:
                start, via, end = city, other, _near(network, other, random)
            _put(move, two, between[start, via], period)
            _put(move, three, between[via, end], draft.periods[onward])
            rows = np.int64(4)
    return _if_possible(draft, move, rows)


@subroutine_in_place
def _if_possible(draft: Draft, move: Ints, rows: Index) -> int:
    for row in range(rows):
        link = move[row, 0]
        if link < 0 or (move[row, 1] == NEVER) == (draft.periods[link] == NEVER):
            return 0
        for earlier in range(row):
            if move[earlier, 0] == link:
                return 0
    return int(rows)
