"""Positions and lengths that are right anywhere, whatever the input CRS.

Points are kilometres in three dimensions: from the Earth's centre, or on the plane at height 0. So no
projection distorts them, and neither the poles nor the date line need care.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from pyproj import CRS, Geod, Transformer
from pyproj.exceptions import ProjError

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

PLANE = "plane"
WGS84 = "EPSG:4326"
_EARTH_CENTRED = "EPSG:4978"
_LONGEST_CHORD_KM = 5.0  # Such a chord runs half a metre below the surface.
_ELLIPSOID = Geod(ellps="WGS84")


@lru_cache(maxsize=64)
def _transformer(source: str, target: str) -> Transformer:
    return Transformer.from_crs(source, target, always_xy=True)


def reproject(xy: ArrayLike, source: str, target: str) -> Floats:
    pairs = np.asarray(xy, dtype=float).reshape(-1, 2)
    if source == target:
        return pairs
    return np.column_stack(_transformer(source, target).transform(*pairs.T.tolist()))


@lru_cache(maxsize=64)
def is_known_crs(crs: str) -> bool:
    # PROJ would open the files that these name.
    if re.search(r"grids\s*=|init\s*=\s*(?!epsg:)|file\s*=|PARAMETERFILE|PROJ4_GRIDS", crs, re.IGNORECASE):
        return False
    try:
        if crs != PLANE:
            _transformer(crs, WGS84)
        return crs == PLANE or CRS(crs).is_geographic or CRS(crs).is_projected
    except ProjError:
        return False


@dataclass(frozen=True)
class Polyline:
    points: Floats
    km: Floats  # Along the line, at each point.

    @classmethod
    def through(cls, points: Floats) -> "Polyline":
        km = np.zeros(len(points))
        km[1:] = steps = np.sqrt(np.square(points[1:] - points[:-1]).sum(axis=1))
        if not steps.all() and steps.any():
            is_new = np.append(True, steps > 0)
            points, km = points[is_new], km[is_new]
        return cls(points, km.cumsum())

    @property
    def length(self) -> float:
        return float(self.km[-1])

    def at(self, km: ArrayLike) -> Floats:
        along = np.asarray(km, dtype=float)
        return np.stack([np.interp(along, self.km, axis) for axis in self.points.T], axis=-1)

    def part(self, from_km: float, to_km: float) -> Floats:
        return self.at([from_km, *self.km[(self.km > from_km) & (self.km < to_km)], to_km])

    def nearest(self, point: Floats) -> tuple[float, float]:
        """The km of the line's nearest point, and the distance to it."""
        starts, steps = self.points[:-1], np.diff(self.points, axis=0)
        lengths = np.diff(self.km)
        shares = np.clip(((point - starts) * steps).sum(axis=1) / np.maximum(lengths**2, 1e-300), 0, 1)
        gaps = np.linalg.norm(starts + shares[:, None] * steps - point, axis=1)
        best = int(gaps.argmin())
        return float(self.km[best] + shares[best] * lengths[best]), float(gaps[best])


@dataclass(frozen=True)
class Space:
    """Converts between a scenario's coordinates, points, and what a map draws."""

    crs: str

    @property
    def is_plane(self) -> bool:
        return self.crs == PLANE

    def map_xy(self, xy: ArrayLike) -> Floats:
        """Longitude and latitude, or the plane's own kilometres."""
        return reproject(xy, self.crs, PLANE if self.is_plane else WGS84)

    def holds(self, xy: ArrayLike) -> Flags:
        """Which coordinates name a place on Earth. On the plane all do."""
        lon, lat = self.map_xy(xy).T
        return self.is_plane | ((np.abs(lon) <= 360) & (np.abs(lat) <= 90))

    def points(self, xy: ArrayLike) -> Floats:
        return self.points_from_map(self.map_xy(xy))

    def points_from_map(self, map_xy: ArrayLike) -> Floats:
        x, y = np.asarray(map_xy, dtype=float).reshape(-1, 2).T
        if self.is_plane:
            return np.column_stack([x, y, np.zeros_like(x)])
        transform = _transformer(WGS84, _EARTH_CENTRED).transform
        return np.column_stack(transform(x.tolist(), y.tolist(), [0.0] * len(x))) / 1000

    def to_map(self, points: Floats) -> Floats:
        points = points.reshape(-1, 3)
        if self.is_plane:
            return points[:, :2]
        x, y, z = (points.T * 1000).tolist()
        return np.column_stack(_transformer(_EARTH_CENTRED, WGS84).transform(x, y, z)[:2])

    def to_xy(self, points: Floats) -> Floats:
        return reproject(self.to_map(points), PLANE if self.is_plane else WGS84, self.crs)

    def distances(self, points: Floats, first: Ints, second: Ints) -> Floats:
        """Straight-line km, over the surface, between pairs of the points."""
        if self.is_plane or not len(first):
            return np.linalg.norm(points[first] - points[second], axis=1)
        lon, lat = self.to_map(points).T
        ends = (lon[first], lat[first], lon[second], lat[second])
        return np.asarray(_ELLIPSOID.inv(*(values.tolist() for values in ends))[2]) / 1000

    def polylines(self, lines: Sequence[ArrayLike]) -> list[Polyline]:
        """Lines from the scenario's coordinates. On Earth each step follows the shortest way."""
        arrays = [np.asarray(line, dtype=float) for line in lines]
        if not arrays:
            return []
        points, sizes = self.points(np.concatenate(arrays)), [len(array) for array in arrays]
        points, owners = self._along_surface(points, np.repeat(np.arange(len(arrays)), sizes))
        return [Polyline.through(piece) for piece in np.split(points, np.flatnonzero(np.diff(owners)) + 1)]

    def _along_surface(self, points: Floats, owners: Ints) -> tuple[Floats, Ints]:
        """With more points on each long step within a line. `owners` number the lines."""
        extra = (np.linalg.norm(np.diff(points, axis=0), axis=1) // _LONGEST_CHORD_KM).astype(np.int64)
        extra[np.diff(owners) != 0] = 0
        if self.is_plane or not extra.any():
            return points, owners
        long = np.flatnonzero(extra)
        steps = zip(
            *(self.to_map(points[ends]).tolist() for ends in (long, long + 1)), extra[long].tolist(), strict=True
        )
        between = [point for (x, y), (u, v), amount in steps for point in _ELLIPSOID.npts(x, y, u, v, amount)]
        before = np.repeat(long + 1, extra[long])
        return np.insert(points, before, self.points_from_map(between), axis=0), np.insert(
            owners, before, owners[before]
        )


@dataclass(frozen=True)
class Flat:
    """A flat map in km around some data, for cutting and snapping. It is never used to measure a road."""

    space: Space
    crs: str

    @classmethod
    def around(cls, space: Space, xy: ArrayLike) -> "Flat":
        lon, lat = space.to_map(space.points(xy).mean(axis=0))[0]
        return cls(
            space, PLANE if space.is_plane else f"+proj=sterea +lon_0={lon:.2f} +lat_0={lat:.2f} +datum=WGS84 +units=km"
        )

    def of(self, xy: ArrayLike) -> Floats:
        return reproject(xy, self.space.crs, self.crs)

    def back(self, km: ArrayLike) -> Floats:
        return reproject(km, self.crs, self.space.crs).round(8)


def line_parts(geometry: dict[str, Any]) -> list[list[list[float]]]:
    """The parts of a line, or the rings of an area."""
    if geometry["type"] == "MultiPolygon":
        return [ring for polygon in geometry["coordinates"] for ring in polygon]
    return [geometry["coordinates"]] if geometry["type"] == "LineString" else geometry["coordinates"]


def joined(parts: Sequence[ArrayLike]) -> list[Floats]:
    """Joins parts that share an end, in any order or direction. One piece runs as the first part does."""
    if len(parts) == 1:
        return [np.asarray(parts[0], dtype=float)]
    pieces = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(list(parts))))
    if len(pieces) == 1:
        start, onward = (pieces[0].project(shapely.Point(xy)) for xy in np.asarray(parts[0])[[0, -1]])
        pieces = pieces if start <= onward else shapely.reverse(pieces)
    return [shapely.get_coordinates(piece) for piece in pieces]
