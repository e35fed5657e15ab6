"""What an analyst draws on the map, in longitude and latitude, for a study to make tables of."""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from planner.core.geometry import WGS84, Space
from planner.core.scenario.tables import Row


@dataclass
class Sketch:
    towns: list[Row] = field(default_factory=list)  # Each with an id, name, x, y and population.
    line: list[tuple[float, float]] = field(default_factory=list)
    stations: list[tuple[float, float]] = field(default_factory=list)

    def nearest_town(self, xy: tuple[float, float]) -> Row:
        points = Space(WGS84).points([xy, *((town["x"], town["y"]) for town in self.towns)])
        return self.towns[int(np.linalg.norm(points[1:] - points[0], axis=1).argmin())]

    def as_network(self) -> tuple[list[Row], list[Row]]:
        """The towns and the existing links. Each station, and each corner of the line, belongs to its nearest town."""
        stops = [self.nearest_town(xy)["id"] for xy in self.line]
        links = [{"from": start, "to": end, "existing": True} for start, end in pairwise(stops) if start != end]
        opened = {*stops, *(self.nearest_town(xy)["id"] for xy in self.stations)}
        return [town | {"existing": town["id"] in opened} for town in self.towns], links
