"""Random changes to a draft. Each returns whether it could be made, and may leave the draft half changed if not."""

import numpy as np

from planner.core.geometry import Ints
from planner.core.solving.compiled import EVEN, Index, by_chance, odds, random_below, random_share, subroutine_in_place
from planner.studies.metro.engine.data import ABSENT, LOOSE, Network

_ADD_ANY, _DROP, _PASS_BY, _SHIFT, _ADD, _ADD_TWO, _TURN, _CALL_ON_THE_WAY, _CALL_INSTEAD, _SWAP_ENDS = odds(
    3, 10, 15, 10, 15, 5, 14, 13, 7, 8
)
_LAY_AGAIN, _FROM_A_BUILT_LINK = 0.2, 0.75
_REJOIN, _SHIFT_ASIDE = 0.08, 0.6  # The chances of rejoining lines instead, and of a shift that leaves the line.


@subroutine_in_place
def can_run_through(network: Network, tip: Index, other: Index) -> bool:
    if network.sharpest > 1 or (network.old_line[tip >> 1] >= 0 and network.old_line[other >> 1] >= 0):
        return True
    product, one, two = 0.0, network.headings[tip], network.headings[other]
    for axis in range(3):
        product += one[axis] * two[axis]
    return product <= network.sharpest or not (one[0] or one[1] or one[2]) or not (two[0] or two[1] or two[2])


@subroutine_in_place
def _loosen(draft: Ints, tip: Index) -> None:
    if draft[tip] >= 0:
        draft[draft[tip]] = LOOSE
        draft[tip] = LOOSE


@subroutine_in_place
def _drop(network: Network, draft: Ints, tip: Index) -> bool:
    if tip < 0 or draft[tip] == ABSENT or network.is_fixed[tip >> 1]:
        return False
    _loosen(draft, tip)
    _loosen(draft, tip ^ 1)
    draft[tip] = draft[tip ^ 1] = ABSENT
    return True


@subroutine_in_place
def _random_tip(network: Network, draft: Ints, random: Ints, station: Index, besides: Index, built: np.bool_) -> int:
    """At the station, of a link that is built or of one that is not. -1 if there is none."""
    chosen, seen = -1, 0
    for tip in network.tips[network.first_tip[station] : network.first_tip[station + 1]]:
        if (draft[tip] != ABSENT) == built and tip != besides:
            seen += 1
            chosen = tip if random_below(random, seen) == 0 else chosen
    return chosen


@subroutine_in_place
def _join(network: Network, draft: Ints, random: Ints, tip: Index) -> None:
    """To any line that ends at its station."""
    station, chosen, seen = network.station_at[tip], -1, 0
    for other in network.tips[network.first_tip[station] : network.first_tip[station + 1]]:
        if draft[other] == LOOSE and other != tip and network.can_join[other] and can_run_through(network, tip, other):
            seen += 1
            chosen = other if random_below(random, seen) == 0 else chosen
    if seen and draft[tip] == LOOSE:
        draft[tip], draft[chosen] = chosen, tip


@subroutine_in_place
def _add(network: Network, draft: Ints, random: Ints, one: Index, other: Index) -> bool:
    link = network.link_between[one, other]
    if link < 0 or draft[2 * link] != ABSENT:
        return False
    draft[2 * link] = draft[2 * link + 1] = LOOSE
    for tip in range(2 * link, 2 * link + 2 * network.lines_matter):
        _join(network, draft, random, tip)
    return True


@subroutine_in_place
def _rejoin(network: Network, draft: Ints, tip: Index, other: Index) -> bool:
    """Two lines swap their onward parts, become one, or part."""
    if other < 0 or not (network.can_join[tip] and network.can_join[other]):
        return False
    left, also_left = draft[tip], draft[other]
    _loosen(draft, tip)
    _loosen(draft, other)
    if left != other:
        draft[tip], draft[other] = other, tip
        if left >= 0 and also_left >= 0:
            draft[left], draft[also_left] = also_left, left
    return True


@subroutine_in_place
def _shift(network: Network, draft: Ints, random: Ints, old: Index, new: Index) -> bool:
    """A station hands its links to another, where that can have them."""
    has_changed = False
    for tip in network.tips[network.first_tip[old] : network.first_tip[old + 1]]:
        if _drop(network, draft, tip):
            _add(network, draft, random, network.station_at[tip ^ 1], new)
            has_changed = True
    return has_changed


@subroutine_in_place
def _drop_onward(network: Network, draft: Ints, tip: Index) -> bool:
    """The link, and all of its line beyond it."""
    has_changed = False
    while tip >= 0:
        onward = draft[tip ^ 1]
        if not _drop(network, draft, tip):
            break
        tip, has_changed = onward, True
    return has_changed


@subroutine_in_place
def _add_a_run(network: Network, draft: Ints, random: Ints, tip: Index, links: Index) -> bool:
    """So many links, on from the tip, each of which trains can run through to."""
    for _ in range(links):
        station, chosen, seen = network.station_at[tip], -1, 0
        for other in network.tips[network.first_tip[station] : network.first_tip[station + 1]]:
            if draft[other] == ABSENT and can_run_through(network, tip, other):
                seen += 1
                chosen = other if random_below(random, seen) == 0 else chosen
        if not seen:
            break
        draft[chosen] = draft[chosen ^ 1] = LOOSE
        if draft[tip] == LOOSE and network.can_join[tip]:
            draft[tip], draft[chosen] = chosen, tip
        tip = chosen ^ 1
    return True


@subroutine_in_place
def _lay_again(network: Network, draft: Ints, random: Ints, built: Ints) -> bool:
    """Where lines must be long and straight, no single link is a step: drops a line's far part, or lays a new one."""
    links = 1 + random_below(random, np.int64(min(network.least_stations, 20) + 1))
    if len(built) and by_chance(random, _FROM_A_BUILT_LINK):
        tip = 2 * built[random_below(random, len(built))] + random_below(random, np.int64(2))
        before = draft[tip]
        if before == ABSENT:
            return False
        if before == LOOSE:
            return _add_a_run(network, draft, random, tip, links)
        has_dropped = _drop_onward(network, draft, tip)
        return has_dropped and (by_chance(random, EVEN) or _add_a_run(network, draft, random, before, links))
    if len(built) and by_chance(random, EVEN):
        tip = 2 * built[random_below(random, len(built))]
        before = draft[tip]
        _drop_onward(network, draft, tip)
        _drop_onward(network, draft, before)
    tip = 2 * network.candidates[random_below(random, len(network.candidates))]
    if draft[tip] != ABSENT:
        return False
    draft[tip] = draft[tip + 1] = LOOSE
    links = min(network.least_stations, 20) - 2
    _add_a_run(network, draft, random, tip, links // 2)
    return _add_a_run(network, draft, random, tip + 1, links - links // 2)


@subroutine_in_place
def move(network: Network, draft: Ints, random: Ints, built: Ints) -> bool:
    """Most start from a built link, from `back` to `here`, and a station `aside` that could be linked to `here`."""
    at, kind, yes = network.station_at, random_share(random), np.bool_(True)
    if (network.least_stations > 2 or network.sharpest <= 1) and by_chance(random, _LAY_AGAIN):
        return _lay_again(network, draft, random, built)
    if kind < _ADD_ANY or not len(built):
        link = network.candidates[random_below(random, len(network.candidates))]
        return _add(network, draft, random, at[2 * link], at[2 * link + 1])
    tip = 2 * built[random_below(random, len(built))] + random_below(random, np.int64(2))
    if draft[tip] == ABSENT:
        return False
    here, back = at[tip], at[tip ^ 1]
    onward = _random_tip(network, draft, random, here, tip, yes)
    if network.lines_matter and by_chance(random, _REJOIN):
        return _rejoin(network, draft, tip, onward)
    if kind < _DROP:
        return _drop(network, draft, tip)
    if kind < _PASS_BY:  # Pass `here` by, or cut a line's last link.
        onward = draft[tip] if network.lines_matter else onward
        return _drop(network, draft, tip) and (
            onward < 0 or (_drop(network, draft, onward) and _add(network, draft, random, back, at[onward ^ 1]))
        )
    spare = _random_tip(network, draft, random, here, tip, ~yes)
    if kind < _SHIFT:
        towards = spare if spare >= 0 and by_chance(random, _SHIFT_ASIDE) else tip
        return _shift(network, draft, random, here, at[towards ^ 1])
    if spare < 0:
        return False
    aside = at[spare ^ 1]
    if kind < _ADD:
        return _add(network, draft, random, here, aside)
    if kind < _ADD_TWO:  # Two links in a row, of which neither need pay alone.
        beyond = _random_tip(network, draft, random, aside, spare ^ 1, ~yes)
        return (
            beyond >= 0
            and _add(network, draft, random, here, aside)
            and _add(network, draft, random, aside, at[beyond ^ 1])
        )
    if not _drop(network, draft, tip):
        return False
    if kind < _TURN:  # Turn the link towards `aside`.
        return _add(network, draft, random, here, aside)
    if kind < _CALL_ON_THE_WAY:
        return _add(network, draft, random, here, aside) and _add(network, draft, random, aside, back)
    if kind < _CALL_INSTEAD:
        return (
            _drop(network, draft, onward)
            and _add(network, draft, random, back, aside)
            and _add(network, draft, random, aside, at[onward ^ 1])
        )
    crossing = _random_tip(network, draft, random, aside, spare ^ 1, yes)  # Two links swap their far ends.
    return (
        _drop(network, draft, crossing)
        and _add(network, draft, random, here, aside)
        and _add(network, draft, random, back, at[crossing ^ 1])
    )
