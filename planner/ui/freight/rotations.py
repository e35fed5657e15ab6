"""The trains' week."""

import streamlit as st

from planner.core.words import count
from planner.studies.freight.week.show import charts
from planner.ui.desk.desk import Desk
from planner.ui.widgets.charts import show_chart


def view(desk: Desk) -> None:
    scenario, result = desk.answer
    if not (result and result.tables.get("rotations")):
        st.write("No trains run.")
        return
    names = {
        row["rotation"]: f"Rotation {row['rotation']}: {count(row['weeks'], row['mode'] + ' train set')}"
        for row in result.tables["rotations"]
    }
    key, first = f"freight:rotations:{desk.draft.source}:{len(names)}", list(names)[: charts.ROTATIONS_AT_ONCE]
    if shown := st.multiselect("Round trips to show", list(names), first, names.__getitem__, key, max_selections=6):
        show_chart(charts.time_space(scenario, result, shown))
    show_chart(charts.of_plan(scenario, result)[1])
