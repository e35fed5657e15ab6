"""Steps that turn the sparse main roads of the source into a small network between chosen places."""

from collections.abc import Collection, Iterable
from itertools import combinations

import shapely
from scipy.spatial import Delaunay

from network import Network, Node, Segment, node_at, path_km, straight_km

LONGEST_GAP_KM = 2
SHORTEST_ROAD_KM = 0.3
LONGEST_DETOUR = 1.6  # by road, over the straight distance
ASSUMED_WINDING = 1.3  # an assumed road's length, over the straight distance


def join_crossings(network: Network) -> Network:
    """The source leaves out most interchanges."""
    cuts = []
    for one, other in network.tree.query(network.tree.geometries, "intersects").T:
        segment = network.segments[one]
        meeting = segment.line & network.segments[other].line
        if isinstance(meeting, shapely.Point):
            cuts.append((segment, node_at(meeting)))
    return network.cut(cuts)


def close_gaps(network: Network) -> Network:
    """Join each dead end to the nearest road that it all but touches, yet reaches only the long way round."""
    joins = []
    for dead_end in (node for node in network.nodes if len(network.leaving[node]) == 1):
        km = network.km_from(dead_end)
        nearby = network.tree.query(shapely.Point(dead_end), "dwithin", distance=1000 * LONGEST_GAP_KM)
        cut_off = [
            segment
            for segment in (network.segments[number] for number in sorted(nearby))
            if min(km[segment.start], km[segment.end]) > LONGEST_DETOUR * LONGEST_GAP_KM
        ]
        if cut_off:
            joins.append((dead_end, min(cut_off, key=lambda road: road.line.distance(shapely.Point(dead_end)))))
    return _join(network, joins)


def attach(network: Network, places: Iterable[Node]) -> Network:
    """Give each place an assumed road to the nearest point of the network."""
    return _join(network, [(place, network.nearest_segment(place)) for place in places])


def neighbours(towns: list[Node]) -> list[tuple[Node, Node]]:
    """The pairs of towns with no third town inside the circle between them (the Gabriel graph)."""
    sides = {pair for triangle in Delaunay(towns).simplices for pair in combinations(sorted(triangle), 2)}
    pairs = [(towns[one], towns[other]) for one, other in sorted(sides)]
    return [
        (a, b)
        for a, b in pairs
        if all(straight_km(a, c) ** 2 + straight_km(c, b) ** 2 >= straight_km(a, b) ** 2 for c in towns)
    ]


def shorten_detours(network: Network, pairs: Iterable[tuple[Node, Node]]) -> Network:
    """Assume the local roads that the source lacks. Short ones go first, as they may make others needless."""
    for start, end in sorted(pairs, key=lambda pair: straight_km(*pair)):
        if network.km_from(start)[end] > LONGEST_DETOUR * straight_km(start, end):
            network = network.plus([_assumed_road(start, end)])
    return network


def simplify(network: Network, places: list[Node]) -> Network:
    """Keep the roads that trips between the places use, and shrink each interchange to one junction."""
    while True:
        network = _on_shortest_paths(network, places)
        stubs = [
            road
            for road in whole_roads(network, places)
            if path_km(road) < SHORTEST_ROAD_KM and not (road[0].start in places and road[-1].end in places)
        ]
        if not stubs:
            return network
        stub = min(stubs, key=path_km)
        nodes = [stub[0].start, *(segment.end for segment in stub)]
        network = network.merge(nodes, into=nodes[-1] if nodes[-1] in places else nodes[0])


def _on_shortest_paths(network: Network, places: list[Node]) -> Network:
    return Network(
        segment
        for number, origin in enumerate(places)
        for path in network.paths(origin, places[number + 1 :])
        for segment in path
    )


def whole_roads(network: Network, places: Collection[Node]) -> list[list[Segment]]:
    """Runs of segments from one place or junction to the next. None is partly assumed."""
    ends = {
        node
        for node, leaving in network.leaving.items()
        if node in places or len(leaving) != 2 or len({segment.assumed for segment in leaving.values()}) > 1
    }
    roads = []
    for start in sorted(ends):
        for _, first in sorted(network.leaving[start].items()):
            road = [first]
            while (last := road[-1]).end not in ends:
                road += [onward for onward in network.leaving[last.end].values() if onward.end != last.start]
            if start < last.end:  # each road is walked from both ends
                roads.append(road)
    return roads


def _join(network: Network, joins: list[tuple[Node, Segment]]) -> Network:
    cuts = [(segment, segment.nearest_node(node)) for node, segment in joins]
    links = [_assumed_road(node, segment.nearest_node(node)) for node, segment in joins]
    return network.cut(cuts).plus(links)


def _assumed_road(start: Node, end: Node) -> Segment:
    return Segment(start, end, ASSUMED_WINDING * straight_km(start, end), assumed=True)
