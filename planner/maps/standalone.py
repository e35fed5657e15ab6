"""Layers as a folium map that needs no network, for a file or a notebook.

Users' text travels as base64: folium passes scripts through Jinja, and pages hold them in HTML.
"""

import base64
from functools import cache

import folium
from folium.template import Template

from planner.core.showing.layers import MapView
from planner.maps import screen


class _Call(folium.MacroElement):
    """Calls a function of `screen.js` on the parent element."""

    _template = Template(
        "{% macro script(this, kwargs) %}"
        'plannerMap.{{ this.function }}({{ this._parent.get_name() }}, plannerMap.unpack("{{ this.packed }}"));'
        "{% endmacro %}"
    )

    def __init__(self, function: str, content: bytes) -> None:
        super().__init__()
        self.function, self.packed = function, base64.b64encode(content).decode()


@cache
def _bundled(name: str, media_type: str) -> str:
    return f"data:{media_type};charset=utf-8;base64,{base64.b64encode((screen.WEB / name).read_bytes()).decode()}"


def folium_map(view: MapView, tiles: bool = False) -> folium.Map:
    crs = "Simple" if view.is_plane else "EPSG3857"
    made = folium.Map(tiles=None, crs=crs, prefer_canvas=True, zoom_snap=0, zoom_delta=0.5, scroll_wheel_zoom=False)
    made.default_css = [(name, _bundled(name, "text/css")) for name in ("vendor/leaflet.css", "screen.css")]
    made.default_js = [(name, _bundled(name, "text/javascript")) for name in ("vendor/leaflet.js", "screen.js")]
    made.add_child(_Call("setUp", screen.frame_of(view, tiles)))
    made.add_child(_Call("draw", screen.as_json(screen.plan_of(view))))
    return made


def page(view: MapView, title: str, subtitle: str) -> bytes:
    """One HTML file."""
    whole = folium_map(view)
    whole.add_child(_Call("entitle", screen.as_json([title, subtitle])))
    return str(whole.get_root().render()).encode()
