"""The land that a scenario's lines must cross, and the prices of crossing it."""

import hashlib
import json
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy import ndimage

from planner.atlas import heights
from planner.core.geometry import Floats, Space
from planner.core.scenario.scenario import Scenario
from planner.core.terrain import Bounds, Terrain, room_around, side_by_side, terrain_in

_MOST_CELLS = 700_000
_SHARPENING, _BLUR_CELLS = 0.5, 1.0
_GRADIENT_FOR_THE_GRID = 0.8  # On the bundled terrain. The rest is for the bumps within a cell.


class Prices(NamedTuple):
    """Of a km, in the order of the kinds of track."""

    on_the_ground: float
    viaduct: float
    tunnel: float
    water: float


@dataclass(frozen=True, eq=False)
class Site:
    room: Bounds
    own: Terrain | None
    avoid: Any  # One shape, in longitudes beside the room's.
    home: Any  # The same, or empty. Courses keep to it where they can.
    prices: Prices
    max_gradient: float

    @property
    def terrain(self) -> Terrain:
        return self.own or _bundled(self.room)

    @cached_property
    def key(self) -> str:
        parts = (
            self.room,
            self.own and self.own.digest,
            self.avoid.wkb_hex,
            self.home.wkb_hex,
            self.prices,
            self.max_gradient,
        )
        return hashlib.sha256(json.dumps(parts).encode()).hexdigest()

    def beside(self, lon_lat: Floats) -> Floats:
        return _beside(self.room, lon_lat)


def _beside(room: Bounds, lon_lat: Floats) -> Floats:
    middle = (room[0] + room[2]) / 2
    turns = np.round((middle - lon_lat[:, 0]) / 360)
    return np.column_stack([lon_lat[:, 0] + 360 * turns, lon_lat[:, 1]])


@lru_cache(maxsize=2)
def _bundled(room: Bounds) -> Terrain:
    """A cell's mean flattens ridges and fills valleys. They are given back some of their height."""
    terrain = heights.within(room, _MOST_CELLS)
    blurred = ndimage.gaussian_filter(np.nan_to_num(terrain.heights), _BLUR_CELLS)
    sharper = terrain.heights + _SHARPENING * (terrain.heights - blurred)
    return replace(terrain, heights=np.maximum(sharper, np.minimum(terrain.heights, 0)))


def own_terrain(scenario: Scenario) -> Terrain | None:
    rows = scenario.tables.get("terrain")
    return terrain_in(rows[0]) if rows else None


def site_of(scenario: Scenario) -> Site:
    space, settings, cities = Space(scenario.crs), scenario.settings, scenario.tables["cities"]
    own = own_terrain(scenario)
    room = own.bounds if own else room_around(side_by_side(space.map_xy([(row["x"], row["y"]) for row in cities])))
    areas = [area_on_the_map(row["geometry"], space, room) for row in scenario.tables.get("avoid", [])]
    shapely.prepare(avoid := shapely.union_all(areas))
    regions = scenario.tables.get("regions", []) if settings["keep_to_regions"] else []
    home = shapely.union_all([area_on_the_map(row["geometry"], space, room) for row in regions if "geometry" in row])
    shapely.prepare(home)
    prices = Prices(*(float(settings[f"{kind}_cost_per_km"]) for kind in ("link", "viaduct", "tunnel", "water")))
    return Site(room, own, avoid, home, prices, settings["max_gradient"] * (1 if own else _GRADIENT_FOR_THE_GRID))


def area_on_the_map(geometry: dict[str, Any], space: Space, room: Bounds) -> Any:
    area = shapely.transform(shapely.geometry.shape(geometry), lambda xy: _beside(room, space.map_xy(xy)))
    return shapely.make_valid(area, method="structure", keep_collapsed=False)
