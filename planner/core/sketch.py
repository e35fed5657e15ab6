"""What an analyst draws on the map, in longitude and latitude, for a study to make tables of."""

from dataclasses import dataclass, field

import numpy as np

from planner.core.geometry import WGS84, Space
from planner.core.tables import Row


@dataclass
class Sketch:
    towns: list[Row] = field(default_factory=list)  # Each with an id, name, x, y and population.
    line: list[tuple[float, float]] = field(default_factory=list)
    stations: list[tuple[float, float]] = field(default_factory=list)

    def nearest_town(self, xy: tuple[float, float]) -> Row:
        points = Space(WGS84).points([xy, *((town["x"], town["y"]) for town in self.towns)])
        return self.towns[int(np.linalg.norm(points[1:] - points[0], axis=1).argmin())]
