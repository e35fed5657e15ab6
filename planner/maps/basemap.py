"""The bundled countries, provinces and towns around a view."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely

from planner.atlas.world import Town, land_areas, towns
from planner.core.geometry import Floats
from planner.core.showing.layers import MapView

Bounds = tuple[float, float, float, float]  # West, south, east, north.

SEA, LAND, BORDER, TOWN = "#dde8ef", "#f8f7f3", "#d3cfc4", "#7d858e"
_CREDITS = ("Natural Earth", "IGN", "GeoNames")
_MOST_TOWNS = 400
_TURNS = (-360, 0, 360)  # A view may reach past the date line.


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
        pieces = shapely.get_parts(shapely.simplify(shapely.clip_by_rect(land_areas(), *box), reach / 2000))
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


def credits_of(view: MapView) -> str:
    parts = [*view.credits.split(", "), *([] if view.is_plane else _CREDITS)]
    return ", ".join(dict.fromkeys(part for part in parts if part))
