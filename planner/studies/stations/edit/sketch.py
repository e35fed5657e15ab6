"""A drawn corridor as tables."""

from planner.core.geometry import WGS84, Space
from planner.core.graphs import neighbours
from planner.core.scenario.sketch import Sketch
from planner.core.scenario.tables import Tables


def tables_of(sketch: Sketch) -> Tables:
    """Straight roads are assumed between neighbours. With fewer than two stations, the line's ends get one."""
    spots = sketch.stations if len(sketch.stations) > 1 else [*sketch.line[:1], *sketch.line[1:][-1:]]
    stations = [
        {
            "id": f"station-{rank}",
            "name": f"{sketch.nearest_town(xy)['name']} station",
            "x": xy[0],
            "y": xy[1],
            "population": 0,
        }
        for rank, xy in enumerate(spots, 1)
    ]
    places = [*sketch.towns, *stations]
    pairs = [
        (places[one], places[other])
        for one, other in neighbours(Space(WGS84).points([(row["x"], row["y"]) for row in places]))
    ]
    roads = [
        {
            "id": f"R{rank}",
            "name": f"{one['name']} – {other['name']}",
            "from": one["id"],
            "to": other["id"],
            "assumed": True,
        }
        for rank, (one, other) in enumerate(pairs, 1)
    ]
    rail = [{"x": x, "y": y} for x, y in sketch.line]
    return {"places": places, "roads": roads, "stations": [{"place": row["id"]} for row in stations], "rail": rail}
