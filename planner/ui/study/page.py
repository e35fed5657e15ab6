"""The one shape of every study's page."""

import time
from collections.abc import Callable, Mapping, Sequence
from functools import partial

import streamlit as st

from planner import studies
from planner.core.showing.layers import Click, MapView
from planner.ui.desk import finding, storing
from planner.ui.desk.desk import Desk
from planner.ui.frame import visit
from planner.ui.frame.shell import start_page
from planner.ui.study import answer, business_case, evidence, exporting, levers, saving, sweep, views
from planner.ui.widgets.map import show_map, tiles_switch
from planner.ui.widgets.memory import shared
from planner.ui.widgets.waiting import rerun_when

View = Callable[[Desk], None]
_SECONDS_FOR_A_FIRST_MAP, _HEAD_START_SECONDS = 1.0, 0.3


def _data(desk: Desk) -> None:
    from planner.ui.study import editor  # pandas is slow to load.

    editor.view(desk)


def study_page(
    study: str,
    main_levers: Sequence[levers.Lever],
    own_views: Mapping[str, View],
    hint: str,
    on_click: Callable[[Desk, Click], None] | None = None,
    above_map: View | None = None,
    own_map: Callable[[Desk], MapView] | None = None,
) -> None:
    """`hint` says what a click on the map does."""
    start_page(studies.get(study).title)
    desk = finding.open_desk(study)
    desk.main.begin(desk.draft.task)  # A worker solves while the sidebar is drawn.
    storing.autosave(desk)
    with st.sidebar.container(gap="xsmall"):
        saving.chooser(desk)
        levers.sidebar(desk, main_levers)
        saving.buttons(desk)
    desk.catch_up()
    storing.autosave(desk)
    # Two fixed containers: a map that changed its place on the page would load again, and lose its view.
    with st.container(gap="xsmall"):
        answer.heading(desk)
        visit.show_workspace_fault()
        if desk.showing.get("stands in") == desk.draft.edits:
            st.info("The scenario in your link is not in this workspace, so another is shown.", icon=":material/info:")
        answer.summary(desk)
        saving.dialog(desk)
        if above_map:
            above_map(desk)
    with st.container(gap=None):
        scenario, result = desk.answer
        view = own_map(desk) if own_map else shared("map", desk.answer, lambda: desk.study.draw(scenario, result))
        show_map(view, f"{study}:map", partial(on_click, desk) if on_click else None)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(hint)
            if not view.is_plane:
                tiles_switch()
    if st.session_state.get("on the map", desk.answer) != desk.answer:
        time.sleep(_HEAD_START_SECONDS)  # The browser would otherwise draw the charts first.
    st.session_state["on the map"] = desk.answer
    every_view = dict(own_views) | (
        {"Business case": business_case.view, "Evidence": evidence.view} if desk.study.forecast else {}
    )
    every_view |= {"Sweep": sweep.view, "Plan": views.plan, "Data": _data}
    every_view |= {"Export": exporting.view, "How this works": views.how_it_works}
    tabs = st.tabs(list(every_view), key=f"{study}:view", on_change="rerun")
    if not st.session_state.get("has_had_a_map"):
        # The browser would otherwise load the charts' large script before the map's. This is a timer, which a click
        # on a link cancels. A word from the map would name this page, and so undo that click.
        st.session_state["has_had_a_map"] = True
        rerun_when(lambda: True, _SECONDS_FOR_A_FIRST_MAP)
        return
    desk.get_ready()
    for tab, (title, draw) in zip(tabs, every_view.items(), strict=True):
        if tab.open and (result or title not in own_views):
            with tab:
                draw(desk)
