"""A draft's lines, its cost, and what its routes take off the objective."""

import numpy as np

from planner.core.geometry import Ints
from planner.core.solving.compiled import Index, compiled_in_place, subroutine_in_place
from planner.core.solving.compiled_choice import quick_log_sum, quick_share
from planner.studies.metro.engine.data import ABSENT, LINE_KM, LOOSE, MISSHAPEN, Network, Scratch, Trips
from planner.studies.metro.engine.moves import can_run_through

_FAR = 1e18
_FOR_A_MISSING_STATION, _FOR_WINDING = 0.5, 0.1  # In links.


@subroutine_in_place
def _follow(
    network: Network, work: Scratch, draft: Ints, tip: Index, line: Index, stations: Index
) -> tuple[Index, Index]:
    """Gives the line to the links beyond the tip, and cuts the chain where it would break a rule.

    Returns its number of stations, and the one where it ends.
    """
    while draft[tip] >= 0:
        onward = draft[tip]
        station = network.station_at[onward ^ 1]
        is_taken = work.line[onward >> 1] >= 0 or work.seen[station] == line
        if is_taken or stations >= network.most_stations or not can_run_through(network, tip, onward):
            draft[tip] = draft[onward] = LOOSE
        else:
            work.line[onward >> 1], work.seen[station] = line, line
            work.tally[LINE_KM] += network.km[onward >> 1]
            tip, stations = onward ^ 1, stations + 1
    return stations, network.station_at[tip]


@subroutine_in_place
def _number_lines(network: Network, work: Scratch, draft: Ints, links: Index) -> int:
    """Returns the number of new ones."""
    old = len(network.on_old_line)
    work.seen[:] = -1
    for line in range(old):
        stations: Index = np.int64(0)
        for station in range(len(work.seen)):
            if network.on_old_line[line, station]:
                work.seen[station], stations = line, stations + 1
        for link in work.built[:links]:
            if network.old_line[link] == line:
                for tip in range(2 * link, 2 * link + 2):
                    stations, _ = _follow(network, work, draft, tip, line, stations)
    line = old
    for link in work.built[:links]:
        if work.line[link] < 0:
            work.line[link] = work.seen[network.station_at[2 * link]] = line
            work.seen[network.station_at[2 * link + 1]] = line
            work.tally[LINE_KM] = network.km[link]
            stations, start = _follow(network, work, draft, 2 * link, line, np.int64(2))
            stations, end = _follow(network, work, draft, 2 * link + 1, line, stations)
            work.tally[MISSHAPEN] += _FOR_A_MISSING_STATION * max(network.least_stations - stations, 0)
            if len(network.longest):
                over = 1 - network.longest[start, end] / work.tally[LINE_KM]
                work.tally[MISSHAPEN] += (over > 0) * (_FOR_WINDING + stations * over)
            line += 1
    return line - old


@compiled_in_place
def survey(network: Network, work: Scratch, draft: Ints) -> tuple[int, float, int]:
    """Lists the draft's links and lines in `work`. Returns how many links, their cost, and the breaches of rules."""
    links, cost, work.tally[MISSHAPEN] = 0, 0.0, 0.0
    work.seen[:] = 0
    for link in range(len(network.km)):
        if draft[2 * link] != ABSENT:
            work.built[links], work.line[link] = link, network.old_line[link]
            links, cost = links + 1, cost + network.link_cost[link]
            work.seen[network.station_at[2 * link]] = work.seen[network.station_at[2 * link + 1]] = 1
    breaches = 0
    for station in range(len(work.seen)):
        cost += work.seen[station] * network.station_cost[station]
        breaches += network.is_required[station] and not work.seen[station]
    if network.lines_matter:
        breaches += max(_number_lines(network, work, draft, links) - network.most_lines, 0)
    return links, cost, breaches


@subroutine_in_place
def _graph(network: Network, work: Scratch, links: Index, penalty: float) -> int:
    """A node for each platform, and a hall between those of an interchange. Returns the number of nodes.

    The way to a hall takes half the penalty, which a trip that starts or ends there gets back.
    """
    nodes, arcs = 0, 0
    work.node[:] = -1
    for link in work.built[:links]:
        line = work.line[link] if penalty else 0
        for side in range(2):
            station = network.station_at[2 * link + side]
            node = work.node[station]
            while node >= 0 and work.node_line[node] != line:
                node = work.next_platform[node]
            if node < 0:
                node, nodes = nodes, nodes + 1
                work.node_line[node], work.next_platform[node], work.node[station] = line, work.node[station], node
            work.arc_head[arcs], work.arc_km[arcs] = node, network.km[link]
            arcs += 1
    for station in range(len(work.node)):
        node, work.rebate[station] = work.node[station], 0.0
        if node >= 0 and work.next_platform[node] >= 0:
            work.node[station], work.rebate[station] = nodes, penalty / 2
            while node >= 0:
                work.arc_head[arcs], work.arc_head[arcs + 1] = node, nodes
                work.arc_km[arcs] = work.arc_km[arcs + 1] = penalty / 2
                node, arcs = work.next_platform[node], arcs + 2
            nodes += 1
    work.first_arc[:nodes] = -1
    for arc in range(arcs):
        tail = work.arc_head[arc ^ 1]
        work.next_arc[arc], work.first_arc[tail] = work.first_arc[tail], arc
    return nodes


@subroutine_in_place
def _all_distances(work: Scratch, nodes: Index) -> None:
    """Takes the nodes in, breadth first. Only one that closes a circle can shorten what is known, and few do."""
    far, row, found = work.far[: nodes * nodes].reshape(nodes, nodes), work.row, 0
    work.rank[:nodes] = -1
    root = 0
    for rank in range(nodes):
        if rank == found:
            while work.rank[root] >= 0:
                root += 1
            work.order[found], work.rank[root] = root, found
            found += 1
        row[:rank] = _FAR
        arc, ways_in = work.first_arc[work.order[rank]], 0
        while arc >= 0:
            head = work.arc_head[arc]
            if work.rank[head] < 0:
                work.order[found], work.rank[head] = head, found
                found += 1
            elif work.rank[head] < rank:
                known, km, ways_in = far[work.rank[head]], work.arc_km[arc], ways_in + 1
                for other in range(rank):
                    row[other] = min(row[other], known[other] + km)
            arc = work.next_arc[arc]
        for one in range(rank if ways_in > 1 else 0):
            known, km = far[one], row[one]
            for other in range(rank):
                known[other] = min(known[other], row[other] + km)
        for other in range(rank):
            far[rank, other] = far[other, rank] = row[other]
        far[rank, rank] = 0.0


@subroutine_in_place
def gain(network: Network, trips: Trips, work: Scratch, links: Index) -> float:
    """Of the draft that was surveyed last."""
    nodes = _graph(network, work, links, trips.penalty)
    _all_distances(work, nodes)
    far, ride, total = work.far[: nodes * nodes].reshape(nodes, nodes), work.ride, 0.0
    for station in range(len(ride)):
        if work.node[station] >= 0:
            work.node[station] = work.rank[work.node[station]]
    for place in range(len(trips.first_pair) - 1):
        has_station = False
        for way in range(trips.first_access[place], trips.first_access[place + 1]):
            start = trips.access[way]
            if work.node[start] >= 0:
                known, walked = far[work.node[start]], trips.walk[way] - work.rebate[start]
                for end in range(0 if trips.has_zones else place, len(ride)):
                    km = known[work.node[end]] + walked - work.rebate[end] if work.node[end] >= 0 else _FAR
                    km = _FAR if end == start else km
                    ride[end] = min(ride[end], km) if has_station else km
                has_station = True
        for pair in range(trips.first_pair[place], trips.first_pair[place + 1] if has_station else 0):
            goal = trips.destinations[pair]
            if trips.has_zones:
                km = _FAR
                for way in range(trips.first_access[goal], trips.first_access[goal + 1]):
                    km = min(km, ride[trips.access[way]] + trips.walk[way])
            else:
                km = ride[goal]
            if not trips.slope:
                total += (km <= trips.limits[pair]) * (trips.worth[pair] - trips.per_km[pair] * km)
            elif km < _FAR / 2:
                log_odds = trips.slope * (trips.limits[pair] - km) - trips.log_scale
                total += trips.worth[pair] * quick_share(log_odds)
                total += trips.per_km[pair] * quick_log_sum(log_odds) / trips.slope if trips.per_km[pair] else 0.0
    return total
