"""The map on a page, and clicks on it."""

from collections.abc import Callable

import streamlit as st
from streamlit_folium import st_folium

from planner.core.showing.layers import Click, MapView
from planner.maps import screen
from planner.ui.widgets.binding import bound

HEIGHT = 490


def tiles_switch() -> None:
    tie = bound("tiles:switch", st.session_state.get("tiles", False), lambda on: st.session_state.update(tiles=on))
    st.toggle("Online street map", help="Loads map tiles from OpenStreetMap, which needs the internet.", **tie)


def show_map(view: MapView, key: str, on_click: Callable[[Click], None] | None = None, height: int = HEIGHT) -> None:
    def clicked() -> None:
        spot = st.session_state[key].get("last_clicked")
        if spot and on_click and st.session_state.get(f"{key}:time") != spot.get("time"):
            st.session_state[f"{key}:time"] = spot.get("time")
            on_click(Click(str(spot.get("key", "")), (float(spot["lng"]), float(spot["lat"]))))

    st_folium(
        screen.base_map(view, tiles=st.session_state.get("tiles", False)),
        key=key,
        height=height,
        use_container_width=True,
        feature_group_to_add=screen.plan_layers(view),
        returned_objects=["last_clicked"] if on_click else [],
        on_change=clicked,
        render=False,
    )
