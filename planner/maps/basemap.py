"""The bundled countries, provinces and towns around a view."""

import csv
import json
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.geometry import shape

from planner.core.geometry import Floats
from planner.core.layers import MapView
from planner.core.paths import BASEMAP

Bounds = tuple[float, float, float, float]  # West, south, east, north.

SEA, LAND, BORDER, TOWN = "#dde8ef", "#f8f7f3", "#d3cfc4", "#7d858e"
_CREDITS = ("Natural Earth", "IGN", "GeoNames")
_MOST_TOWNS = 400
_TURNS = (-360, 0, 360)  # A view may reach past the date line.


class Town(NamedTuple):
    name: str
    x: float
    y: float
    population: int


@dataclass(frozen=True)
class Basemap:
    bounds: Bounds
    land: list[Floats]  # Outlines, to be filled in order: finer ones cover coarser ones.
    towns: list[Town]  # Largest first.


@lru_cache(maxsize=16)
def around(view: Bounds) -> Basemap:
    """Reaches far enough past the view for a wide screen, and for zooming out a little."""
    west, south, east, north = view
    reach = max(east - west, north - south, 0.3)
    bounds = (west - 5 * reach, max(south - 2 * reach, -85), east + 5 * reach, min(north + 2 * reach, 85))
    land, near = [], []
    for turn in _TURNS:
        box = (bounds[0] - turn, bounds[1], bounds[2] - turn, bounds[3])
        pieces = shapely.get_parts(shapely.simplify(shapely.clip_by_rect(_land(), *box), reach / 2000))
        land += [
            shapely.get_coordinates(ring) + np.array([turn, 0]) for ring in shapely.get_exterior_ring(pieces) if ring
        ]
        near += [
            (rank, town._replace(x=town.x + turn))
            for rank, town in enumerate(towns())
            if box[0] <= town.x <= box[2] and box[1] <= town.y <= box[3]
        ]
    # Nearby towns outrank larger ones far away, which only a view zoomed far out would show.
    near.sort(
        key=lambda item: (
            max(abs(item[1].x - (west + east) / 2) / 2, abs(item[1].y - (south + north) / 2)) > reach,
            item[0],
        )
    )
    return Basemap(bounds, land, [town for _, town in sorted(near[:_MOST_TOWNS])])


def _shapes(name: str) -> list[Any]:
    features = json.loads((BASEMAP / f"{name}.geojson").read_text(encoding="utf-8"))["features"]
    # Largest first, so that an enclave is drawn over what surrounds it.
    return sorted(shapely.get_parts([shape(feature["geometry"]) for feature in features]), key=lambda part: -part.area)


@cache
def _land() -> Any:
    land: list[Any] = []
    for name in ("world", "europe", "spain-provinces"):
        finer = _shapes(name)
        covered = shapely.union_all(finer)
        # A coarse coast would stick out from under a fine one.
        land = [part for part in land if not _mostly_within(part, covered)] + finer
    return np.array(land)


def _mostly_within(part: Any, area: Any) -> bool:
    return bool(shapely.clip_by_rect(area, *part.bounds).buffer(0).intersection(part).area > 0.6 * part.area)


@cache
def towns() -> list[Town]:
    with (BASEMAP / "towns.csv").open(encoding="utf-8", newline="") as file:
        return [
            Town(row["name"], float(row["x"]), float(row["y"]), int(row["population"])) for row in csv.DictReader(file)
        ]


def credits_of(view: MapView) -> str:
    parts = [*view.credits.split(", "), *([] if view.is_plane else _CREDITS)]
    return ", ".join(dict.fromkeys(part for part in parts if part))
