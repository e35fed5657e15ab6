"""A drawn city as tables."""

from planner.core.scenario.sketch import Sketch
from planner.core.scenario.tables import Tables


def tables_of(sketch: Sketch) -> Tables:
    stations, links = sketch.as_network()
    return {"stations": stations, "links": [link | {"line": "1"} for link in links]}
