"""One interchange's arrivals and departures."""

import streamlit as st

from planner.core.scenario.feed import clock_of
from planner.core.showing.layers import Click
from planner.core.words import distinct
from planner.studies.timetable.evaluate import read_plan
from planner.studies.timetable.schema import WAITS
from planner.studies.timetable.show import charts
from planner.studies.timetable.show.layers import interchanges
from planner.ui.desk.desk import Desk
from planner.ui.timetable.routes import problem_of
from planner.ui.widgets.binding import bound_choice
from planner.ui.widgets.charts import show_chart
from planner.ui.widgets.tables import show_table


def select(desk: Desk, click: Click) -> None:
    if click.key:
        desk.showing |= {"interchange": int(click.key), "clicked": True}


def dialog(desk: Desk) -> None:
    """Of the one that was clicked."""
    if desk.showing.get("clicked"):
        st.dialog("An interchange", width="large", on_dismiss=lambda: desk.showing.update(clicked=False))(view)(
            desk, "dialog"
        )


def view(desk: Desk, place: str = "view") -> None:
    scenario, result = desk.answer
    problem = problem_of(scenario)
    found = desk.remembered(
        "interchanges", desk.answer, lambda: interchanges(problem, result) if result and result.has_plan else {}
    )
    if not (result and found):
        st.write("Nobody changes anywhere.")
        return
    names = distinct({str(station): problem.service.feed.stops.names[station] for station in found})
    station = next(station for station in (desk.showing.get("interchange"), *found) if station in found)
    with st.container(horizontal=True):
        tie = bound_choice(
            f"timetable:{place}:at",
            names,
            str(station),
            lambda other: desk.showing.update(interchange=int(other)),
            in_dialog=place == "dialog",
        )
        st.selectbox("Interchange", format_func=names.__getitem__, help="The busiest come first.", **tie)
        hours = charts.hours_at(problem, found[station])
        busiest = list(hours).index(max(hours, key=hours.__getitem__)) if hours else None
        hour = st.selectbox(
            "Hour", list(hours), busiest, lambda hour: clock_of(3600 * hour), f"timetable:{place}:{station}", width=140
        )
    if hour is not None:
        show_chart(charts.one_hour(problem, read_plan(problem, result.tables), found[station], hour))
    kept = [column.name for column in WAITS.columns[1:8]]
    show_table(WAITS, [{name: result.tables["transfers"][row][name] for name in kept} for row in found[station]], "")
