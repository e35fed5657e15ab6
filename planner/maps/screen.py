"""Layers as the JSON that `web/screen.js` draws."""

import base64
import json
from dataclasses import asdict, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from planner.core.showing import layers as look
from planner.core.showing.layers import Ground, Layer, MapView
from planner.core.terrain import Bounds
from planner.maps import basemap, relief
from planner.maps.shapes import OUTLINES

WEB = Path(__file__).with_name("web")
_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
_DRAWN = ("tooltip", "label", "priority", "size", "key")
_IN_THE_DARK = {
    **{basemap.SEA: "#121a24", basemap.LAND: "#272b31", basemap.BORDER: "#484e57", basemap.TOWN: "#959da7"},
    **{basemap.RIVER: "#2f475c", basemap.PARK: "#28352a", basemap.OUTLINE: "#353a42", basemap.ROAD: "#474334"},
    **{basemap.RAILWAY: "#666b72", look.INK: "#e9ecf0", look.WHITE: "#1b1f25", look.EXISTING: "#a5b0bc"},
    **{look.FAINT: "#69717b", look.UNCHANGED: "#444b54", look.ACCENT: "#f07f2e", look.GAIN: "#4d9de0"},
    look.PINNED: "#c08ad6",
    **dict(zip(look.SHADES, ("#272b31", "#2c372f", "#324433", "#3a5338"), strict=True)),
}


def as_json(content: Any) -> bytes:
    return json.dumps(content, separators=(",", ":")).encode()


def _layer(layer: Layer, decimals: int, view: MapView | None = None) -> dict[str, Any]:
    features = [
        {name: value for name in _DRAWN if (value := getattr(item, name))}
        | {"xy": (view.unwrapped(item.xy) if view else item.xy).round(decimals).tolist()}
        for item in layer.features
    ]
    ink = layer.style.colour if layer.bold_labels else basemap.TOWN if layer.faint_labels else ""
    labels = {"bold": layer.bold_labels, "ink": ink}
    return {"legend": layer.legend, "style": asdict(layer.style), **labels, "features": features}


def frame_of(view: MapView, tiles: bool = False) -> bytes:
    """All that does not depend on the plan. While it stays the same, a page keeps the map and its view."""
    return _frame(view.bounds, view.ground, view.is_plane, view.is_to_scale, tiles and not view.is_plane)


@lru_cache(maxsize=16)
def _frame(bounds: Bounds, ground: Ground, is_plane: bool, is_to_scale: bool, tiles: bool) -> bytes:
    view = replace(MapView([], np.reshape(bounds, (2, 2)), is_plane), ground=ground)
    found, shaded = basemap.around(view), relief.under(view)
    decimals = 6 if is_plane else 5 if ground.is_a_city else 3
    frame = {"bounds": bounds, "plane": is_plane, "toScale": is_to_scale, "tiles": _TILES if tiles else None}
    colours = {"sea": basemap.SEA, "land": basemap.LAND, "town": basemap.TOWN}
    picture = shaded and {"bounds": shaded.bounds, "png": base64.b64encode(shaded.png()).decode()}
    layers = {name: [_layer(layer, decimals) for layer in getattr(found, name)] for name in ("land", "details")}
    looks = {"colours": colours, "inTheDark": _IN_THE_DARK, "outlines": OUTLINES}
    return as_json(frame | looks | layers | {"relief": picture, "towns": found.towns})


def plan_of(view: MapView) -> dict[str, Any]:
    layers = [_layer(layer, 6 if view.is_plane else 5, view) for layer in view.layers if layer.features]
    return {"layers": layers, "notes": list(view.notes), "credits": basemap.credits_of(view)}
