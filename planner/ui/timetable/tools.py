"""Above the map: feeds in and out, and the interchange that was clicked."""

from functools import partial
from typing import Any

import streamlit as st

from planner.core.words import file_stem
from planner.exports.shifted_feed import shifted_feed
from planner.ui.desk.desk import Desk
from planner.ui.frame import opening
from planner.ui.timetable import interchange


def above_map(desk: Desk) -> None:
    scenario, result = desk.answer
    with st.container(horizontal=True, horizontal_alignment="right"):
        opening.button("Use your own feed", "A GTFS zip. Nothing else is needed.", desk.draft.source, "zip")
        if result and result.has_plan and scenario._feed and (trip_shifts := desk.study.trip_shifts):
            made, name = partial(shifted_feed, scenario._feed), f"{file_stem(scenario.name)}-gtfs.zip"
            look: dict[str, Any] = {
                "on_click": "ignore",
                "icon": ":material/download:",
                "disabled": not desk.is_current,
            }
            st.download_button(
                "The shifted feed", lambda: made(trip_shifts(scenario, result)), name, "application/zip", **look
            )
    opening.outcome()
    if desk.showing.get("clicked"):
        st.dialog("An interchange", width="large", on_dismiss=lambda: desk.showing.update(clicked=False))(
            interchange.view
        )(desk, "dialog")
