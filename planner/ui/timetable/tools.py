"""Above the map: feeds in and out, and the interchange that was clicked."""

from functools import partial

import streamlit as st

from planner.core.words import file_stem
from planner.exports.shifted_feed import shifted_feeds
from planner.ui.desk.desk import Desk
from planner.ui.frame import opening
from planner.ui.timetable import interchange
from planner.ui.widgets.text import plain


def above_map(desk: Desk) -> None:
    scenario, result = desk.answer
    with st.container(horizontal=True, horizontal_alignment="right"):
        opening.button(
            "Use your own feed",
            "A GTFS zip, or one from each operator. Nothing else is needed.",
            desk.draft.source,
            "zip",
            several=True,
        )
        if result and result.has_plan and scenario._feed and (trip_shifts := desk.study.trip_shifts):
            feeds = shifted_feeds(scenario._feed, partial(trip_shifts, scenario, result))
            for (name, make), part in zip(feeds.items(), scenario._feed.parts, strict=True):
                st.download_button(
                    "The shifted feed" if len(feeds) == 1 else f"Shifted: {plain(part.name)}",
                    make,
                    f"{file_stem(scenario.name)}-{name}",
                    "application/zip",
                    on_click="ignore",
                    icon=":material/download:",
                    disabled=not desk.is_current,
                )
    opening.outcome()
    if desk.showing.get("clicked"):
        st.dialog("An interchange", width="large", on_dismiss=lambda: desk.showing.update(clicked=False))(
            interchange.view
        )(desk, "dialog")
