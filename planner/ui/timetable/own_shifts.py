"""Shifts typed by hand, scored beside the proposed ones."""

import pandas as pd
import streamlit as st

from planner.core.scenario.faults import InputError
from planner.core.showing import display
from planner.core.showing.document import Grid
from planner.core.solving import solver
from planner.ui.desk.desk import Desk
from planner.ui.timetable.routes import problem_of, route_names
from planner.ui.widgets.faults import show_faults
from planner.ui.widgets.tables import show_grid
from planner.ui.widgets.text import bullets

_MOST_RULES_SHOWN = 6


def view(desk: Desk) -> None:
    (scenario, proposed), rows = desk.answer, desk.scenario.tables.get("own_shifts", [])
    typed, scored = st.columns([2, 3], gap="large")
    with typed:
        _editor(desk, rows)
    with scored:
        if not rows:
            st.write("Type shifts of your own, or start from the proposed ones, and see how they score.")
            return
        try:
            own = desk.remembered("own", (scenario, rows), lambda: solver.score(desk.study, scenario, {"shifts": rows}))
        except InputError as error:
            show_faults(error, "These cannot be scored.")
            return
        plans = {"Proposed": proposed, "Yours": own} if proposed and proposed.has_plan else {"Yours": own}
        cells = [
            [
                display.heading(column, ""),
                *(display.value_of(column, plan.indicators[column.name], 3) for plan in plans.values()),
            ]
            for column in desk.study.indicators[:7]
        ]
        show_grid(Grid(["", *plans], cells))
        if not own.has_plan:
            st.warning("Yours break the rules:\n" + bullets(own.messages[:_MOST_RULES_SHOWN]))


def _editor(desk: Desk, rows: list[dict[str, object]]) -> None:
    names, proposed = route_names(problem_of(desk.scenario)), desk.answer[1]
    columns = {
        "route": st.column_config.SelectboxColumn(
            "Route", options=list(names), format_func=lambda route: names[str(route)]
        ),
        "direction": st.column_config.NumberColumn("Direction", help="0 or 1. If blank, both."),
        "minutes": st.column_config.NumberColumn("Shift (min)", help="Later if above 0."),
    }
    frame = pd.DataFrame(rows, columns=list(columns)).astype(
        {"route": "string", "direction": "Float64", "minutes": "Float64"}
    )
    with st.form(f"timetable:own:{desk.draft.edits}", border=False):
        typed = st.data_editor(
            frame, column_config=columns, num_rows="dynamic", hide_index=True, placeholder="", height=280
        )
        with st.container(horizontal=True):
            scores, copies = (
                st.form_submit_button("Score them", type="primary"),
                st.form_submit_button("Start from the proposed"),
            )
    if scores or (copies and proposed):
        given = typed.dropna(how="all").astype(object).where(typed.notna(), None).to_dict("records")
        moved = (
            [{name: row[name] for name in columns} for row in proposed.tables.get("shifts", []) if row["minutes"]]
            if proposed
            else []
        )
        desk.draft.change({"own_shifts": given if scores else moved})
        st.rerun()
