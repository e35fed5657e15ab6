"""A scenario drawn on the map."""

from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from planner.atlas import world
from planner.core.scenario.sketch import Sketch
from planner.core.showing import layers as look
from planner.core.showing.layers import Click, Feature, Layer, MapView, Style
from planner.core.solving.study import Study
from planner.reading import scenario_file
from planner.reading.files.folders import Upload
from planner.ui.new import preview
from planner.ui.widgets.map import show_map, tiles_switch

_TOOLS = ("Town", "Line", "Station")
_USUAL_POPULATION, _SAME_TOWN_DEGREES = 50_000, 0.06


def _add(sketch: Sketch, click: Click) -> None:
    xy, tool = (round((click.xy[0] + 180) % 360 - 180, 5), round(click.xy[1], 5)), st.session_state["new:tool"]
    if tool == "Town":
        known = min(world.towns(), key=lambda town: abs(town.x - xy[0]) + abs(town.y - xy[1]))
        is_known = abs(known.x - xy[0]) + abs(known.y - xy[1]) < _SAME_TOWN_DEGREES
        number = 1 + max((int(town["id"]) for town in sketch.towns), default=0)
        named = (
            {"name": known.name, "population": known.population}
            if is_known
            else {"name": f"Town {number}", "population": _USUAL_POPULATION}
        )
        sketch.towns.append({"id": str(number), "x": xy[0], "y": xy[1]} | named)
    else:
        (sketch.line if tool == "Line" else sketch.stations).append(xy)


def _undo(sketch: Sketch) -> None:
    drawn: dict[str, list[Any]] = dict(zip(_TOOLS, (sketch.towns, sketch.line, sketch.stations), strict=True))
    del drawn[st.session_state["new:tool"]][-1:]


def _map(sketch: Sketch, around: world.Town) -> MapView:
    towns = [Feature(np.array([(row["x"], row["y"])]), [str(row["name"])], str(row["name"]), 2) for row in sketch.towns]
    layers = [
        Layer(
            "Existing line",
            Style("line", look.EXISTING, 3.5),
            [Feature(np.array(sketch.line))] * (len(sketch.line) > 1),
        ),
        Layer("", Style("circle", look.EXISTING, 7), [Feature(np.array([xy])) for xy in sketch.line]),
        Layer("Town", Style("circle", look.ACCENT, 12), towns),
        Layer("Existing station", Style("square", look.INK, 11), [Feature(np.array([xy])) for xy in sketch.stations]),
    ]
    return MapView(layers, np.array([around.x, around.y]) + np.array([(-2.0, -1.5), (2.0, 1.5)]), is_plane=False)


def _rename(sketch: Sketch, key: str) -> None:
    for index, cells in st.session_state[key]["edited_rows"].items():
        sketch.towns[index] |= cells


def view(study: Study[Any, Any]) -> None:
    assert study.from_sketch
    sketch: Sketch = st.session_state.setdefault("new:sketch", Sketch())
    towns = {town.name: town for town in reversed(world.towns())}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        names = sorted(towns)
        around = st.selectbox("Near", names, names.index("Madrid"), key="new:near", width=240)
        st.segmented_control("A click adds", _TOOLS, default="Town", required=True, key="new:tool")
        st.button(
            "Undo", icon=":material/undo:", on_click=_undo, args=(sketch,), help="Takes back the last of that kind."
        )
        tiles_switch()
    show_map(_map(sketch, towns[around]), "new:drawing", lambda click: _add(sketch, click), height=460)
    if len(sketch.towns) < 2:
        st.caption("Click two towns or more. Then draw the existing line, point by point, and its stations.")
        return
    listed, shown = st.columns([2, 3], gap="large")
    with listed:
        st.caption("Correct the names and populations. Any roads between them are assumed to be straight.")
        key, titles = f"new:towns:{sketch.towns}", {"name": "Town", "population": "Population"}
        frame = pd.DataFrame(sketch.towns, columns=list(titles))
        st.data_editor(frame, column_config=titles, hide_index=True, key=key, on_change=_rename, args=(sketch, key))
    with shown:
        about = {"assumptions": ["It was drawn on the map. Trips are estimated, and costs and speeds are assumptions."]}
        raw = {"study": study.name, "name": "My drawing", "about": about, "tables": study.from_sketch(sketch)}
        attempt = scenario_file.read(raw, Upload({}))
        if any(table.least_rows and not attempt.imported.tables.get(table.name) for table in study.schema.tables):
            st.info("Now choose Line above, and click along the existing railway. Its two ends get a station.")
        else:
            preview.show(attempt, study.name, "EPSG:4326", "new:drawn", with_map=False)
