"""Pinning a station by a click, and what that choice costs."""

import streamlit as st

from planner.core.showing.layers import Click
from planner.running.task import Task
from planner.studies.stations.edit import pins
from planner.studies.stations.show.answer import cost_of_pins
from planner.ui.desk.desk import Desk
from planner.ui.widgets import waiting
from planner.ui.widgets.text import plain


def pin(desk: Desk, click: Click) -> None:
    if change := pins.clicked(desk.scenario, click):
        desk.draft.change(change.changes)


def price_of_pins(desk: Desk) -> None:
    scenario, result = desk.answer
    unpin = pins.unpin_all(desk.scenario)
    if not (unpin and result and result.has_plan and desk.is_current):
        return
    task = Task(scenario.replace(**unpin.changes))
    [job] = desk.beside.batch("unpinned", task.key, lambda: [task], wait=True).jobs
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        if job.state != "done":
            waiting.while_solving(
                lambda: job.state == "done", lambda: st.info("Comparing your choice with the best plan…")
            )
        elif job.result and job.result.has_plan:
            st.info(plain(cost_of_pins(scenario, result, job.result)), icon=":material/push_pin:")
        st.button(unpin.label, on_click=desk.draft.change, args=(unpin.changes,))
