"""The year slider, and the map of its year. Neither solves anything."""

from collections.abc import Callable

import streamlit as st

from planner.core.showing.layers import MapView
from planner.core.words import number, percent
from planner.studies.expansion.problem import year_name
from planner.studies.expansion.show.layers import Atlas
from planner.ui.desk.desk import Desk
from planner.ui.widgets.binding import bound
from planner.ui.widgets.memory import shared


def _period(desk: Desk) -> int:
    last: int = desk.answer[0].settings["periods"]
    return min(desk.showing.get("period", last), last)


def atlas_of(desk: Desk) -> Atlas:
    scenario, result = desk.answer
    return shared("atlas", (scenario, bool(result)), lambda: Atlas(scenario, bool(result)))


def bar(desk: Desk, beside: Callable[[Desk], None]) -> None:
    (scenario, result), period = desk.answer, _period(desk)
    slider, figures, tools = st.columns([8, 7, 6], vertical_alignment="center", gap="medium")
    if result and result.has_plan:
        start, row = scenario.settings["start_year"] or 0, result.tables["periods"][period]
        tie = bound(
            f"expansion:year:{start}:{scenario.settings['periods']}",
            start + period,
            lambda year: desk.showing.update(period=year - start),
        )
        slider.slider("Year", start, start + scenario.settings["periods"], label_visibility="collapsed", **tie)
        network = f"{number(row['km'])} km, {percent(row['coverage'])} covered"
        figures.markdown(f"**End of {year_name(scenario, period)}:** {network}")
    with tools:
        beside(desk)


def map_of(desk: Desk) -> MapView:
    result, period = desk.answer[1], _period(desk)
    key = (desk.answer, period, desk.scenario)
    return shared("map of a year", key, lambda: atlas_of(desk).draw(result, period, desk.scenario))
