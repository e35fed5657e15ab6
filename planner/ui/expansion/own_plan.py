"""A plan of the analyst's own, scored and drawn beside the proposed one."""

import pandas as pd
import streamlit as st

from planner.core.scenario.faults import InputError
from planner.core.solving import solver
from planner.core.solving.result import Result
from planner.core.words import count, distinct, listing, number
from planner.studies.expansion.edit import own_plan
from planner.studies.expansion.problem import year_name
from planner.ui.desk.desk import Desk
from planner.ui.expansion.years import atlas_of
from planner.ui.widgets.faults import show_faults
from planner.ui.widgets.map import show_map
from planner.ui.widgets.text import bullets, plain

_MOST_RULES_SHOWN = 6


def view(desk: Desk) -> None:
    (scenario, proposed), rows = desk.answer, desk.scenario.tables.get("own_plan", [])
    is_original = rows and rows == desk.draft.original.tables.get("own_plan")
    title = str(scenario.about.get("own_plan", "Your plan")) if is_original else "Your plan"
    if late := [row for row in rows if row["period"] > scenario.settings["periods"]]:
        works = listing(("–".join(row[end] for end in ("from", "to") if end in row) for row in late), most=4)
        ends = year_name(scenario, scenario.settings["periods"])
        st.info(plain(f"Building ends in {ends}, but this plan opens {works} later. Redate them, or allow more years."))
    elif rows:
        try:
            own = desk.remembered(
                "own", (scenario, rows), lambda: solver.score(desk.study, scenario, own_plan.as_tables(scenario, rows))
            )
            _beside(desk, {"Proposed": proposed, title: own} if proposed and proposed.has_plan else {title: own})
        except InputError as error:
            show_faults(error, "This plan cannot be scored.")
    else:
        st.write("List the new links of a plan of your own, or start from the proposed one, and see how it scores.")
    _editor(desk)


def _beside(desk: Desk, plans: dict[str, Result]) -> None:
    scenario = desk.answer[0]
    for rank, (column, (title, result)) in enumerate(zip(st.columns(2), plans.items(), strict=False)):
        with column:
            st.subheader(plain(title), anchor=False)
            show_map(atlas_of(desk).draw(result), f"expansion:beside:{rank}", height=380)
            figures = desk.study.answer(scenario, result).figures
            new = f"New line: {number(result.indicators['new_km'])} km"
            st.write(bullets([new, *(f"{figure.label}: {figure.value}" for figure in figures)]))
            if not result.has_plan:
                more = len(result.messages) - _MOST_RULES_SHOWN
                with st.expander(f"It breaks this scenario's rules in {count(len(result.messages), 'place')}"):
                    st.write(bullets(result.messages[:_MOST_RULES_SHOWN] + [f"And {more} more."] * (more > 0)))


def _editor(desk: Desk) -> None:
    scenario, proposed = desk.scenario, desk.answer[1]
    names = distinct({row["id"]: row["name"] for row in desk.scenario.tables["cities"]})
    last = max([scenario.settings["periods"], *(row["period"] for row in scenario.tables.get("own_plan", []))])
    periods = {year_name(scenario, period): period for period in range(1, last + 1)}
    rows = [row | {"period": year_name(scenario, row["period"])} for row in scenario.tables.get("own_plan", [])]
    columns = {
        end: st.column_config.SelectboxColumn(
            end.title(), options=list(names), format_func=lambda city: names[str(city)]
        )
        for end in ("from", "to")
    } | {"period": st.column_config.SelectboxColumn("Opens in", options=list(periods))}
    with st.form(f"expansion:own:{desk.draft.edits}", border=False, width=640):
        st.caption("A station opens with its first link. To open it sooner, add a row for it with no “To”.")
        frame = pd.DataFrame(rows, columns=list(columns), dtype="string")
        edited = st.data_editor(frame, column_config=columns, num_rows="dynamic", hide_index=True, placeholder="")
        with st.container(horizontal=True):
            scores = st.form_submit_button("Score this plan", type="primary")
            copies = st.form_submit_button(
                "Start from the proposed plan", disabled=not (proposed and proposed.has_plan)
            )
    if scores:
        typed = edited.dropna(how="all").fillna("").to_dict("records")
        own = [row | {"period": periods.get(row["period"])} for row in typed]
        try:
            scenario.replace(own_plan=own)
        except InputError as error:
            show_faults(error)
            return
    elif copies and proposed:
        own = own_plan.rows_of(proposed)
    else:
        return
    desk.draft.change({"own_plan": own})
    st.rerun()
