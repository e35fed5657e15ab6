"""A drawn country as tables."""

from itertools import pairwise

from planner.core.sketch import Sketch
from planner.core.tables import Tables


def tables_of(sketch: Sketch) -> Tables:
    """Each station, and each corner of the line, belongs to its nearest city."""
    stops = [sketch.nearest_town(xy)["id"] for xy in sketch.line]
    links = [{"from": start, "to": end, "existing": True} for start, end in pairwise(stops) if start != end]
    opened = {*stops, *(sketch.nearest_town(xy)["id"] for xy in sketch.stations)}
    return {"cities": [town | {"existing": town["id"] in opened} for town in sketch.towns], "links": links}
