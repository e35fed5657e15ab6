"""Feeds in and out."""

from functools import partial

import streamlit as st

from planner.core.words import file_stem
from planner.exports.shifted_feed import shifted_feeds
from planner.ui.desk.desk import Desk
from planner.ui.frame import opening
from planner.ui.widgets.text import plain


def view(desk: Desk) -> None:
    scenario, result = desk.answer
    st.write("Plan on a GTFS feed of your own, and take it back with the shifts made.")
    with st.container(horizontal=True):
        refusal = opening.button(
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
    opening.say_why_not(refusal)
