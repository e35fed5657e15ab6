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
    words, picture = st.columns([2, 3], gap="large") if found.chart else (st.container(), st.container())
    with words:
        st.markdown(f"**{plain(found.sentence)}**")
        for note in found.notes:
            st.caption(plain(note))
        if changes := found.better_settings:
            help = "Takes the settings that suit the counts best, and solves again."
            st.button("Fit", type="primary", help=help, on_click=desk.mend, args=(changes,))
        if found.table:
            st.caption("Add your own counts under Data, in the table Counts.")
    if found.chart:
        with picture:
            show_chart(found.chart)
    if found.table:
        show_grid(found.table, most_rows=25)
