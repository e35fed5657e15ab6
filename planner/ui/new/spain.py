"""A scenario cut from the bundled data of Spain."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from planner.atlas import spain
from planner.core.geometry import WGS84, Space
from planner.core.scenario.faults import InputError
from planner.core.words import number
from planner.reading import scenario_file
from planner.reading.files.folders import Upload
from planner.running.warming import example
from planner.starting import spain_cuts
from planner.ui.new import preview
from planner.ui.widgets.faults import show_faults
from planner.ui.widgets.memory import remembered


def _show(study: str, key: object, content: Callable[[], dict[str, Any]]) -> None:
    with st.spinner("Cutting out the tables"):
        attempt = remembered("spain", key, lambda: scenario_file.read(content(), Upload({})))
    preview.show(attempt, study, WGS84, "new:spain")


def corridor() -> None:
    names = list(spain.places("stations"))
    with st.container(horizontal=True):
        start, via, end = (
            st.selectbox(label, names, None, placeholder="A station") for label in ("From", "Via, if need be", "To")
        )
    if not (start and end):
        return
    try:
        line = remembered("route", (start, via, end), lambda: spain_cuts.route([start, *filter(None, [via]), end]))
    except InputError as error:
        show_faults(error)
        return
    between = [name for name in spain_cuts.stops_along(line) if name not in (start, end)]
    ticked = st.multiselect("Where trains already stop on the way", between, [via] if via in between else [])
    length = number(Space(WGS84).polylines([line])[0].length)
    st.info(
        f"The shortest route by rail is {length} km. Its tunnels are unknown: add them under Data once it is saved."
    )
    stops = [start, *(name for name in between if name in ticked), end]
    _show("stations", (via, stops), lambda: spain_cuts.corridor(line, stops))


def provinces() -> None:
    country = example("spain-forecast")
    names = {row["code"]: row["name"] for row in sorted(country.tables["regions"], key=lambda row: row["name"])}
    codes = st.multiselect("Provinces", list(names), format_func=names.__getitem__, placeholder="Two or more")
    if len(codes) > 1:
        _show("expansion", codes, lambda: spain_cuts.provinces(country, codes))


VIEWS = {"stations": corridor, "expansion": provinces}
