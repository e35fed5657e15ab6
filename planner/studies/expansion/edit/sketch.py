"""A drawn country as tables."""

from planner.core.scenario.sketch import Sketch
from planner.core.scenario.tables import Tables


def tables_of(sketch: Sketch) -> Tables:
    cities, links = sketch.as_network()
    return {"cities": cities, "links": links}
