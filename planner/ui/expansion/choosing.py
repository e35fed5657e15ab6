"""Forcing, banning and dating what was clicked, and adding a city."""

from typing import Any

import streamlit as st

from planner.core.candidates import ids_of
from planner.core.faults import InputError
from planner.core.layers import Click
from planner.core.words import count, distinct
from planner.studies.expansion import choices
from planner.studies.expansion.problem import year_name
from planner.ui import answer
from planner.ui.desk import Desk
from planner.ui.expansion.years import atlas_of
from planner.ui.levers import bound
from planner.ui.text import plain


def select(desk: Desk, click: Click) -> None:
    if desk.showing.pop("adding", False):
        desk.showing["new city"] = click.xy
    elif click.key:
        desk.showing["selected"] = ids_of(click.key)


def _close(desk: Desk) -> None:
    for name in ("selected", "new city"):
        desk.showing.pop(name, None)


def _apply(desk: Desk, changes: dict[str, Any]) -> None:
    desk.change(changes)
    _close(desk)
    st.rerun()


def tools(desk: Desk) -> None:
    made, adding = choices.listed(desk.scenario), desk.showing.get("adding", False)
    with st.container(horizontal=True, horizontal_alignment="right", vertical_alignment="center", wrap=False):
        if made:
            with st.popover(count(len(made), "choice")):
                for index, choice in enumerate(made):
                    undo = (choices.without(desk.scenario, [choice]),)
                    st.button(plain(choice.undo), f"expansion:undo:{index}", on_click=desk.change, args=undo)
        tie = bound("expansion:adding", adding, lambda on: desk.showing.update(adding=on))
        st.toggle("Now click the map" if adding else "Add a city", **tie)
    names = distinct({row["id"]: row["name"] for row in desk.scenario.tables["cities"]})
    if (cities := desk.showing.get("selected")) and names.keys() >= set(cities):
        title = plain("–".join(names[city] for city in cities))
        st.dialog(title, on_dismiss=lambda: _close(desk))(_choose)(desk, cities, names)
    elif "new city" in desk.showing:
        st.dialog("Add a city", on_dismiss=lambda: _close(desk))(_add_city)(desk)


def _choose(desk: Desk, cities: tuple[str, ...], names: dict[str, str]) -> None:
    scenario, is_city = desk.scenario, len(cities) == 1
    if is_city and next(row for row in scenario.tables["cities"] if row["id"] == cities[0])["existing"]:
        st.write("It has a station already.")
    else:
        _force_or_ban(desk, cities)
    if is_city:
        problem = atlas_of(desk).problem
        others = choices.partners(problem, cities[0]) if cities[0] in problem.ids else [*names.keys() - set(cities)]
        other = st.selectbox(
            "Or choose a link from here", others, None, names.__getitem__, placeholder="To which city?"
        )
        if other:
            desk.showing["selected"] = (cities[0], other)
            st.rerun()


def _force_or_ban(desk: Desk, cities: tuple[str, ...]) -> None:
    scenario = desk.scenario
    own = [choice for choice in choices.listed(scenario) if set(choice.cities) == set(cities)]
    facts = choices.facts(atlas_of(desk).problem, desk.answer[1], cities)
    st.write(plain(" ".join([facts, *(f"{choice.summary}." for choice in own)])))
    period = st.selectbox(
        "If forced, it opens in",
        range(scenario.settings["periods"] + 1),
        next((choice.period or 0 for choice in own), 0),
        lambda period: year_name(scenario, period) if period else "The best year",
    )
    with st.container(horizontal=True):
        if st.button("Force", type="primary", icon=":material/push_pin:"):
            _apply(desk, choices.choose(scenario, cities, "force", period or None))
        if st.button("Ban", icon=":material/block:"):
            _apply(desk, choices.choose(scenario, cities, "ban"))
        if own and st.button("Leave it to the planner"):
            _apply(desk, choices.choose(scenario, cities, None))


def _add_city(desk: Desk) -> None:
    with st.form("expansion:new city", border=False):
        name = st.text_input("Name", max_chars=80)
        population = st.number_input("People that it serves", 0, 10**9, 200_000, 10_000)
        if desk.scenario.tables.get("demand"):
            st.caption("This scenario lists its trips. Add the city's to the table of demand, or it will have none.")
        if st.form_submit_button("Add", type="primary"):
            try:
                _apply(desk, choices.add_city(desk.scenario, name, population, desk.showing["new city"]))
            except InputError as error:
                answer.faults(error)
