"""Forcing, banning and dating what was clicked, and adding a city."""

import streamlit as st

from planner.studies.expansion.edit import force_and_ban
from planner.studies.expansion.problem import year_name
from planner.studies.expansion.show import sections
from planner.ui.desk.desk import Desk
from planner.ui.expansion.years import atlas_of
from planner.ui.study import choosing
from planner.ui.widgets.charts import show_chart
from planner.ui.widgets.text import plain


def tools(desk: Desk) -> None:
    undoing = {
        choice.undo: force_and_ban.without(desk.scenario, [choice]) for choice in force_and_ban.listed(desk.scenario)
    }
    choosing.tools(desk, choosing.Places("cities", "city", 200_000, force_and_ban.add_city, _choose), undoing)


def _choose(desk: Desk, cities: tuple[str, ...], names: dict[str, str]) -> None:
    scenario, is_city = desk.scenario, len(cities) == 1
    if is_city and next(row for row in scenario.tables["cities"] if row["id"] == cities[0])["existing"]:
        st.write("It has a station already.")
    else:
        if not is_city and (chart := desk.answer[1] and sections.between(atlas_of(desk).problem, cities)):
            show_chart(chart)
        _force_or_ban(desk, cities)
    if is_city:
        problem = atlas_of(desk).problem
        others = (
            force_and_ban.partners(problem, cities[0]) if cities[0] in problem.ids else [*names.keys() - set(cities)]
        )
        choosing.link_from(desk, cities[0], others, names)


def _force_or_ban(desk: Desk, cities: tuple[str, ...]) -> None:
    scenario = desk.scenario
    own = [choice for choice in force_and_ban.listed(scenario) if set(choice.cities) == set(cities)]
    facts = force_and_ban.facts(atlas_of(desk).problem, desk.answer[1], cities)
    st.write(plain(" ".join([facts, *(f"{choice.summary}." for choice in own)])))
    dated, first = (
        next((choice.period or 0 for choice in own), 0),
        scenario.settings["build_periods"] - (len(cities) == 1),
    )
    periods = sorted({0, dated, *range(first, scenario.settings["periods"] + 1)})
    period = st.selectbox(
        "If forced, it opens in",
        periods,
        periods.index(dated),
        lambda period: year_name(scenario, period) if period else "The best year",
    )
    choosing.force_or_ban(desk, lambda kind: force_and_ban.choose(scenario, cities, kind, period or None), bool(own))
