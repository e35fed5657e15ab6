"""A quiet hillshade, as a see-through picture on the Mercator projection."""

import io
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from PIL import Image

from planner.atlas import heights
from planner.core.showing.layers import MapView
from planner.core.terrain import KM_A_DEGREE, Bounds, Terrain

SHADE = (84, 74, 52)
_MOST_PIXELS, _LEVELS, _DARKEST = 1_200_000, 32, 0.5
_NARROWEST = 0.5  # Degrees. Closer in, the bundled heights are a blur.
_TOP_METRES = 3500
_FADE = 0.06  # Of its width, at each edge.


@dataclass(frozen=True)
class Relief:
    bounds: Bounds
    levels: Any  # From the north. 0 is clear.

    @property
    def opacity(self) -> Any:
        return self.levels * np.float32(_DARKEST / (_LEVELS - 1))

    def png(self) -> bytes:
        picture = Image.fromarray(self.levels)
        picture.putpalette(SHADE * _LEVELS)
        clear = bytes(round(255 * _DARKEST * level / (_LEVELS - 1)) for level in range(_LEVELS))
        picture.save(file := io.BytesIO(), "PNG", transparency=clear, compress_level=3)
        return file.getvalue()


def mercator(latitude: Any) -> Any:
    return np.degrees(np.arcsinh(np.tan(np.radians(np.clip(latitude, -85, 85)))))


def latitude_at(y: Any) -> Any:
    return np.degrees(np.arctan(np.sinh(np.radians(y))))


def under(view: MapView) -> Relief | None:
    is_large = max(view.bounds[2] - view.bounds[0], view.bounds[3] - view.bounds[1]) >= _NARROWEST
    is_drawn = view.ground.has_relief and not view.is_plane and (view.ground.terrain or is_large)
    return _shaded(view.bounds, view.ground.terrain) if is_drawn else None


@lru_cache(maxsize=8)
def _shaded(view: Bounds, own: Terrain | None) -> Relief:
    west, bottom, east, top = view[0], mercator(view[1]), view[2], mercator(view[3])
    # Enough for a wide screen, whatever the view's shape.
    tall = max(top - bottom, (east - west) / 2.2)
    half_x, half_y = min(1.55 * tall + 0.1 * (east - west), 179), 0.8 * tall
    x, y = (west + east) / 2, (bottom + top) / 2
    west, bottom, east, top = x - half_x, max(y - half_y, -179), x + half_x, min(y + half_y, 179)
    if own:
        west, bottom, east, top = own.bounds[0], mercator(own.bounds[1]), own.bounds[2], mercator(own.bounds[3])
    step = max(np.sqrt((east - west) * (top - bottom) / _MOST_PIXELS), own.x_step / 2 if own else 1 / 150)
    lon, lat = np.arange(west, east + step, step), latitude_at(np.arange(bottom, top + step, step))
    ground = own.at(lon, lat[:, None]) if own else heights.on_a_grid(lon, lat)
    land = np.nan_to_num(ground)
    pixel_metres = (1000 * KM_A_DEGREE * step * np.cos(np.radians(lat)))[:, None].astype(np.float32)
    northward, eastward = np.gradient(land)
    # The sun is in the north-west. Coarse pixels flatten slopes, which are steepened again.
    away = (northward - eastward) / pixel_metres * (pixel_metres / 100) ** 0.5
    tint = 0.42 * (np.maximum(land, 0) / _TOP_METRES) ** 0.8
    shade = np.clip(tint + np.where(away > 0, 0.62, 0.3) * np.tanh(away), 0, 1) * ~np.isnan(ground)
    across, up = (np.minimum(np.minimum(at := np.linspace(0, 1, len(axis)), 1 - at) / _FADE, 1) for axis in (lon, lat))
    levels = np.round(shade * across * up[:, None] * (_LEVELS - 1)).astype(np.uint8)[::-1]
    return Relief((float(lon[0]), float(lat[0]), float(lon[-1]), float(lat[-1])), levels)
