"""The forecast against the counts, and the button that fits it."""

import streamlit as st

from planner.analysis.evidence import evidence_for
from planner.ui.desk.desk import Desk
from planner.ui.widgets.charts import show_chart
from planner.ui.widgets.memory import shared
from planner.ui.widgets.tables import show_grid
from planner.ui.widgets.text import plain


def view(desk: Desk) -> None:
    scenario = desk.scenario
    with st.spinner("Holding the forecast against the counts…"):
        found = shared("evidence", scenario.replace(budget=0), lambda: evidence_for(scenario))
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(f"**{plain(found.sentence)}**", width="stretch")
        if found.table:
            help = "Takes the settings that suit the counts best, and solves again."
            changes = found.better_settings
            kind = "primary" if changes else "secondary"
            st.button("Fit", type=kind, disabled=not changes, help=help, on_click=desk.mend, args=(changes,))  # type: ignore[arg-type]
    for note in found.notes:
        st.caption(plain(note))
    if found.chart:
        show_chart(found.chart)
    if found.table:
        show_grid(found.table, most_rows=25)
