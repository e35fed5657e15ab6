"""The feed's routes by name, and the lever that fixes some."""

import streamlit as st

from planner.core.scenario.scenario import Scenario
from planner.core.words import distinct
from planner.studies.timetable.problem import Problem, build
from planner.ui.desk.desk import Desk
from planner.ui.widgets.binding import bound
from planner.ui.widgets.memory import shared


def problem_of(scenario: Scenario) -> Problem:
    return shared("timetable", scenario, lambda: build(scenario))


def route_names(problem: Problem) -> dict[str, str]:
    routes = problem.service.feed.routes
    return distinct(dict(zip(routes.ids, routes.names, strict=True)))


def fixed_routes(desk: Desk) -> None:
    problem = problem_of(desk.scenario)
    names = route_names(problem)
    fixed = [route for route, is_fixed in zip(names, problem.fixed_routes, strict=True) if is_fixed]
    tie = bound(
        f"timetable:fixed:{desk.draft.source}",
        fixed,
        lambda routes: desk.draft.change({"fixed_routes": routes}),
        "default",
    )
    help = "These keep their times. To start with, rail and metro."
    st.multiselect("Fixed routes", list(names), format_func=names.__getitem__, help=help, placeholder="None", **tie)
