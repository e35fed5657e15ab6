"""A line on the ground, with its long section."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from planner.core.geometry import Floats

ON_THE_GROUND, VIADUCT, TUNNEL, WATER = range(4)
_DRAWN_WITHIN_DEGREES = 0.0004


@dataclass(frozen=True, eq=False)
class Course:
    km: float
    samples: Any  # At even steps, from end to end: longitude, latitude, the ground's height, the track's, and its kind.

    @property
    def xy(self) -> Floats:
        return np.asarray(self.samples[:, :2])

    @property
    def kinds(self) -> Any:
        """Of each step."""
        return self.samples[1:, 4].astype(int)

    @cached_property
    def km_by_kind(self) -> Floats:
        return np.bincount(self.kinds, minlength=WATER + 1) * self.km / len(self.kinds)

    @cached_property
    def drawn(self) -> Floats:
        return np.asarray(shapely.get_coordinates(shapely.simplify(shapely.LineString(self.xy), _DRAWN_WITHIN_DEGREES)))

    @cached_property
    def turned(self) -> "Course":
        samples = self.samples[::-1].copy()
        samples[1:, 4] = self.kinds[::-1]
        return Course(self.km, samples)

    def stretches(self, kind: int) -> list[tuple[int, int]]:
        """The first and last sample of each."""
        edges = np.flatnonzero(np.diff(self.kinds == kind, prepend=False, append=False)).tolist()
        return list(zip(edges[::2], edges[1::2], strict=True))
