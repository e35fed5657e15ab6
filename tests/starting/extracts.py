"""A made-up region in the Sahara, where the bundled data has no town."""

import osmium
from osmium.osm.mutable import Node, Relation, Way

STEPS = 20  # Of the railway and of the road, each 0.05 degrees.


def at(step, north=0.0):
    return 12 + 0.05 * step, 21 + north


def write_region(path):
    nodes = {100 + step: (at(step), {}) for step in range(STEPS + 1)}
    nodes |= {200 + step: (at(step, 0.02), {}) for step in range(STEPS + 1)}
    for ref, name, step in [(301, "West Central", 0), (302, "East Central", STEPS), (303, "Fort", 3)]:
        nodes[ref] = at(step, 0.0005), {"railway": "station", "name": name}
    nodes[304] = at(5, 0.3), {"railway": "station", "name": "Quarry"}
    nodes |= {305: (at(5, 0.3), {}), 306: (at(6, 0.3), {})}
    nodes[311] = at(0, 0.02), {"place": "city", "name": "West", "population": "400 000"}
    nodes[312] = at(STEPS, 0.02), {"place": "city", "name": "East", "population": "300000"}
    nodes[313] = at(12, 0.02), {"place": "town", "name": "Middle", "population": "90,000"}
    nodes[314] = at(16, 0.02), {"place": "village", "name": "Oasis"}
    # A motorway on a bridge, which shares no node with the road under it.
    nodes |= {321: (at(9.5, 0.1), {}), 322: (at(9.5, -0.1), {})}
    for rank in range(16):
        spot = at(0.3 * (rank % 4 - 1.5), 0.015 * (rank // 4) - 0.002)
        nodes[400 + rank] = spot, {"place": "suburb", "name": f"Quarter {rank}"}
    for rank in range(3):
        nodes[500 + rank] = at(0.2 * rank, 0.02), {"railway": "stop", "name": f"Stop {rank}"}
    ways = [
        (range(100, 108), {"railway": "rail", "maxspeed": "250"}),
        (range(107, 110), {"railway": "rail", "maxspeed": "250", "tunnel": "yes"}),
        (range(109, 101 + STEPS), {"railway": "rail", "maxspeed": "250"}),
        ((305, 306), {"railway": "rail"}),
        (range(200, 201 + STEPS), {"highway": "primary", "maxspeed": "60", "ref": "N1"}),
        ((321, 322), {"highway": "motorway", "ref": "A9"}),
        ((200, 100 + STEPS, 200 + STEPS), {"highway": "motorway", "ref": "Private", "access": "no"}),
        (range(500, 503), {"railway": "subway"}),
    ]
    with osmium.SimpleWriter(str(path)) as writer:
        for ref, (spot, tags) in sorted(nodes.items()):
            writer.add_node(Node(id=ref, location=spot, tags=tags))
        for ref, (refs, tags) in enumerate(ways, 1):
            writer.add_way(Way(id=ref, nodes=list(refs), tags=tags))
        stops = [("n", ref, "stop") for ref in range(500, 503)]
        writer.add_relation(Relation(id=1, members=stops, tags={"route": "subway", "ref": "M1"}))
    return path
