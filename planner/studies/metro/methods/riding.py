"""The part of the mixed-integer model that routes each pair, on only the arcs that could keep it within its limit."""

import numpy as np

from planner.core.geometry import Flags, Floats, Ints
from planner.studies.metro.engine.winnable_trips import Pairs
from planner.studies.metro.methods.building import Building
from planner.studies.metro.problem import Problem

_PAIRS_AT_ONCE = 500


def _reach(problem: Problem, pairs: Pairs) -> Floats:
    """From each place to each station, with every link built."""
    walks = problem.demand.walks
    return np.array(
        [(row[row < np.inf, None] + pairs.rides[row < np.inf]).min(axis=0, initial=np.inf) for row in walks]
    )


def _usable(problem: Problem, pairs: Pairs, reach: Floats, some: slice) -> Flags:
    """By pair and arc. The arcs 2 * link and 2 * link + 1 leave its first station and its second."""
    tails, heads = problem.ends.ravel(), problem.ends[:, ::-1].ravel()
    origins, destinations = pairs.origins[some, None], pairs.destinations[some, None]
    km = np.repeat(np.where(problem.allowed, problem.km, np.inf), 2)
    usable: Flags = reach[origins, tails] + km + reach[destinations, heads] <= pairs.limits[some, None]
    return usable if problem.demand.has_zones else usable & (heads != origins) & (tails != destinations)


def flows_needed(problem: Problem, pairs: Pairs, most: int) -> int:
    """It stops counting past `most`."""
    reach, total = _reach(problem, pairs), 0
    for begin in range(0, len(pairs.limits), _PAIRS_AT_ONCE):
        total += int(_usable(problem, pairs, reach, slice(begin, begin + _PAIRS_AT_ONCE)).sum())
        if total > most:
            break
    return total


def add_routes(building: Building, pairs: Pairs) -> None:
    problem, model, size, count = building.problem, building.model, len(building.problem.ids), len(pairs.limits)
    reach, penalty = _reach(problem, pairs), problem.settings.transfer_penalty * building.has_changes
    pair, arc = np.nonzero(_usable(problem, pairs, reach, slice(None)))
    tail, head, km = problem.ends.ravel()[arc], problem.ends.ravel()[arc ^ 1], problem.km[arc // 2] + penalty
    model.offset += pairs.with_none_won
    # Each link ridden counts as a change, but for the first and for those that the train runs through to.
    won = model.variables(count, upper=1, cost=-pairs.worth - penalty * pairs.per_km)
    flow = model.variables(len(arc), upper=1, cost=pairs.per_km[pair] * km)
    length = model.rows(count, upper=0)
    model.add(length, (-pairs.limits - penalty, won))
    model.add(length[pair], (km, flow))

    visits, where = np.unique(np.append(pair * size + tail, pair * size + head), return_inverse=True)
    (visitor, station), (leaves, enters) = np.divmod(visits, size), where.reshape(2, -1)
    balance = model.rows(len(visits), 0, 0)
    model.add(balance[leaves], (1, flow))
    model.add(balance[enters], (-1, flow))
    present = model.rows(len(visits), upper=0 if building.strong else np.inf)
    model.add(present, (-1, building.stations[station]))
    model.add(present[enters], (1, flow))
    has_zones, doors = problem.demand.has_zones, model.rows(len(visits), upper=1)
    for places, sign in ((pairs.origins, -1), (pairs.destinations, 1)):
        walk = problem.demand.walks[places[visitor], station]
        near = np.flatnonzero(walk < np.inf)
        # Whole, or half a trip could ride out and back to the station at which it boarded.
        door = model.variables(len(near), upper=1, cost=pairs.per_km[visitor[near]] * walk[near], integer=has_zones)
        model.add(balance[near], (sign, door))
        model.add(length[visitor[near]], (walk[near], door))
        model.add(doors[near], (1, door))
        one_door = model.rows(count, 0, 0)
        model.add(one_door, (-1, won))
        model.add(one_door[visitor[near]], (1, door))
        if sign < 0:
            model.add(present[near], (1, door))

    ties, tie = np.unique(pair * 2 * len(problem.km) + (arc & ~1 if building.strong else arc), return_inverse=True)
    on_built = model.rows(len(ties), upper=0)
    model.add(on_built, (-1, building.links[ties % (2 * len(problem.km)) // 2]))
    model.add(on_built[tie], (1, flow))
    if len(building.turns):
        _stay_aboard(building, pairs, reach, pair, arc, flow, length)


def _stay_aboard(
    building: Building, pairs: Pairs, reach: Floats, pair: Ints, arc: Ints, flow: Ints, length: Ints
) -> None:
    problem, model, penalty = building.problem, building.model, building.problem.settings.transfer_penalty
    stations = problem.ends[building.turns]
    # The two arcs that leave the station at which the links meet.
    away = 2 * building.turns + (stations[:, :, 1, None] == stations[:, ::-1]).any(axis=2)
    inward, outward, turn = (away ^ 1).ravel(), away[:, ::-1].ravel(), np.repeat(np.arange(len(away)), 2)
    index = np.full((len(pairs.limits), 2 * len(problem.km)), -1, np.int32)
    index[pair, arc] = np.arange(len(arc))
    rider, way = np.nonzero((index >= 0)[:, inward] & (index >= 0)[:, outward])
    first, last = problem.ends.ravel()[inward[way]], problem.ends.ravel()[outward[way] ^ 1]
    least = reach[pairs.origins[rider], first] + reach[pairs.destinations[rider], last]
    fits = least + problem.km[building.turns[turn[way]]].sum(axis=1) <= pairs.limits[rider]
    rider, way = rider[fits], way[fits]
    stays = model.variables(len(way), upper=1, cost=-penalty * pairs.per_km[rider])
    model.add(length[rider], (-penalty, stays))
    model.require((1, stays), (-1, building.through[turn[way]]), upper=0)
    for arcs in (inward, outward):
        within = model.rows(len(flow), upper=0)
        model.add(within, (-1, flow))
        model.add(within[index[rider, arcs[way]]], (1, stays))
