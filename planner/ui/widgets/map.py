"""The map on a page, and clicks on it."""

from collections.abc import Callable
from functools import cache
from typing import Any

import streamlit as st
from streamlit import runtime
from streamlit.components import v1 as components

from planner.core.showing.layers import Click, MapView
from planner.maps import screen
from planner.ui.widgets.binding import bound

HEIGHT = 490
_LARGEST_SENT = 12_000  # Bytes of a layer. A larger one is fetched, and then only if it has changed.


def tiles_switch() -> None:
    tie = bound("tiles:switch", st.session_state.get("tiles", False), lambda on: st.session_state.update(tiles=on))
    st.toggle("Online street map", help="Loads map tiles from OpenStreetMap, which needs the internet.", **tie)


@cache
def _component() -> Any:
    return components.declare_component("plan_map", path=screen.WEB)


def _address(content: bytes, place: str) -> str:
    """Where the browser can fetch it. The same content has the same address, so it is not sent again."""
    return runtime.get_instance().media_file_mgr.add(content, "application/json", place)


def show_map(view: MapView, key: str, on_click: Callable[[Click], None] | None = None, height: int = HEIGHT) -> None:
    def clicked() -> None:
        spot = st.session_state[key]
        if spot and on_click and st.session_state.get(f"{key}:time") != spot.get("time"):
            st.session_state[f"{key}:time"] = spot.get("time")
            on_click(Click(str(spot.get("key", "")), (float(spot["x"]), float(spot["y"]))))

    plan = screen.plan_of(view)
    for rank, layer in enumerate(plan["layers"]):
        if len(content := screen.as_json(layer)) > _LARGEST_SENT:
            plan["layers"][rank] = _address(content, f"{key}:{rank}")
    frame = _address(screen.frame_of(view, tiles=st.session_state.get("tiles", False)), f"{key}:frame")
    _component()(frame=frame, plan=plan, height=height, hears_clicks=bool(on_click), key=key, on_change=clicked)
