"""A drawn country as tables."""

from planner.core.sketch import Sketch
from planner.core.tables import Tables


def tables_of(sketch: Sketch) -> Tables:
    cities, links = sketch.as_network()
    return {"cities": cities, "links": links}
