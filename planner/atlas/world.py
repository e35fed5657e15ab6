"""The bundled land and large towns of the whole world."""

import csv
import json
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.geometry import shape

from planner.core.geometry import Floats
from planner.core.paths import BASEMAP


class Town(NamedTuple):
    name: str
    x: float
    y: float
    population: int


def _shapes(name: str) -> list[Any]:
    features = json.loads((BASEMAP / f"{name}.geojson").read_text(encoding="utf-8"))["features"]
    # Largest first, so that an enclave is drawn over what surrounds it.
    return sorted(shapely.get_parts([shape(feature["geometry"]) for feature in features]), key=lambda part: -part.area)


@cache
def land_areas() -> Any:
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


@cache
def _coarse_land() -> shapely.STRtree:
    return shapely.STRtree(shapely.get_parts(shapely.from_geojson((BASEMAP / "world.geojson").read_bytes())))


def share_on_land(xy: Floats) -> float:
    """Or within a degree of it, since the coast is coarse."""
    some = shapely.points(xy[:: 1 + len(xy) // 50])
    return len(set(_coarse_land().query(some, "dwithin", 1)[0])) / len(some)
