"""Layers as a folium map that needs no network.

Users' text travels as base64: folium passes scripts through Jinja, and pages hold them in HTML.
"""

import base64
import json
from dataclasses import asdict
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import folium
from folium.elements import JSCSSMixin
from folium.template import Template

from planner.core.showing.layers import MapView
from planner.maps import basemap
from planner.maps.shapes import OUTLINES

_FOLDER = Path(__file__).parent
_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
_DRAWN = ("tooltip", "label", "priority", "size", "key")


class _Call(folium.MacroElement):
    """Calls a function of `screen.js` on the parent element."""

    _template = Template(
        "{% macro script(this, kwargs) %}"
        'plannerMap.{{ this.function }}({{ this._parent.get_name() }}, "{{ this.packed }}");'
        "{% endmacro %}"
    )

    def __init__(self, function: str, content: Any) -> None:
        super().__init__()
        self.function, self.packed = function, _packed(json.dumps(content, separators=(",", ":")))


class _Links(JSCSSMixin):
    """The scripts and styles. The app's component collects them by itself, and is slow to search a header for them."""

    def render(self, **options: Any) -> Any:
        return super().render() if options.get("with_links") else None


def base_map(view: MapView, tiles: bool = False) -> folium.Map:
    """All that does not depend on the plan. While it stays the same, the page keeps the map and its view."""
    base = folium.Map(
        tiles=None,
        crs="Simple" if view.is_plane else "EPSG3857",
        prefer_canvas=True,
        zoom_snap=0,
        zoom_delta=0.5,
        scroll_wheel_zoom=False,
    )
    base.default_css, base.default_js, links = [], [], _Links()
    base.add_child(links)
    links.default_css = [(name, _bundled(name, "text/css")) for name in ("vendor/leaflet.css", "screen.css")]
    links.default_js = [(name, _bundled(name, "text/javascript")) for name in ("vendor/leaflet.js", "screen.js")]
    if not view.is_plane:
        links.default_js.append(("basemap", _basemap_script(view.bounds)))
    colours = {"sea": basemap.SEA, "land": basemap.LAND, "border": basemap.BORDER, "town": basemap.TOWN}
    frame = {"bounds": view.bounds, "plane": view.is_plane, "tiles": _TILES if tiles and not view.is_plane else None}
    base.add_child(_Call("setUp", frame | {"toScale": view.is_to_scale, "colours": colours, "outlines": OUTLINES}))
    return base


def plan_layers(view: MapView) -> folium.FeatureGroup:
    decimals = 6 if view.is_plane else 5
    layers = [
        {
            "legend": layer.legend,
            "style": asdict(layer.style),
            "bold": layer.bold_labels,
            "features": [
                {name: getattr(item, name) for name in _DRAWN}
                | {"xy": view.unwrapped(item.xy).round(decimals).tolist()}
                for item in layer.features
            ],
        }
        for layer in view.layers
        if layer.features
    ]
    group = folium.FeatureGroup()
    group.add_child(_Call("draw", {"layers": layers, "notes": view.notes, "credits": basemap.credits_of(view)}))
    return group


def page(view: MapView, title: str, subtitle: str) -> bytes:
    """One HTML file."""
    whole = base_map(view)
    whole.add_child(_Call("entitle", [title, subtitle]))
    whole.add_child(plan_layers(view))
    return str(whole.get_root().render(with_links=True)).encode()


def _packed(text: str) -> str:
    return base64.b64encode(text.encode()).decode()


@cache
def _bundled(name: str, media_type: str) -> str:
    return f"data:{media_type};charset=utf-8;base64,{_packed((_FOLDER / name).read_text(encoding='utf-8'))}"


@lru_cache(maxsize=16)
def _basemap_script(bounds: basemap.Bounds) -> str:
    found = basemap.around(bounds)
    content = {"bounds": found.bounds, "land": [ring.round(3).tolist() for ring in found.land], "towns": found.towns}
    return "data:text/javascript;base64," + _packed(f"plannerMap.basemap={json.dumps(content, separators=(',', ':'))}")
