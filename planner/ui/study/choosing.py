"""What pages with places and links share: the click that picks one, the list of choices, and adding a place."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import streamlit as st

from planner.core.scenario.candidates import ids_of
from planner.core.scenario.faults import InputError
from planner.core.scenario.scenario import Scenario
from planner.core.showing.layers import Click
from planner.core.words import count, distinct
from planner.ui.desk.desk import Desk
from planner.ui.widgets.binding import bound
from planner.ui.widgets.faults import show_faults
from planner.ui.widgets.text import plain

Changes = dict[str, Any]


@dataclass(frozen=True)
class Places:
    table: str
    noun: str
    usual_population: int
    add: Callable[[Scenario, str, float, tuple[float, float]], Changes]
    dialog: Callable[[Desk, tuple[str, ...], dict[str, str]], None]  # For the clicked ids, given every place's name.


def select(desk: Desk, click: Click) -> None:
    if desk.showing.pop("adding", False):
        desk.showing["new place"] = click.xy
    elif click.key:
        desk.showing["selected"] = ids_of(click.key)


def _close(desk: Desk) -> None:
    for name in ("selected", "new place"):
        desk.showing.pop(name, None)


def apply(desk: Desk, changes: Changes) -> None:
    desk.draft.change(changes)
    _close(desk)
    st.rerun()


def tools(desk: Desk, places: Places, undoing: Mapping[str, Changes]) -> None:
    """`undoing` has the words and the changes that take back each choice."""
    adding, adds = desk.showing.get("adding", False), f"Add a {places.noun}"
    with st.container(horizontal=True, horizontal_alignment="right", vertical_alignment="center", wrap=False):
        if undoing:
            with st.popover(count(len(undoing), "choice")):
                for index, (words, changes) in enumerate(undoing.items()):
                    st.button(
                        plain(words), f"{desk.study.name}:undo:{index}", on_click=desk.draft.change, args=(changes,)
                    )
        tie = bound(f"{desk.study.name}:adding", adding, lambda on: desk.showing.update(adding=on))
        st.toggle("Now click the map" if adding else adds, **tie)
    names = distinct({row["id"]: row["name"] for row in desk.scenario.tables[places.table]})
    if (ids := desk.showing.get("selected")) and names.keys() >= set(ids):
        title = plain("–".join(names[place] for place in ids))
        st.dialog(title, width="medium" if len(ids) > 1 else "small", on_dismiss=lambda: _close(desk))(places.dialog)(
            desk, ids, names
        )
    elif "new place" in desk.showing:
        st.dialog(adds, on_dismiss=lambda: _close(desk))(_add)(desk, places)


def force_or_ban(desk: Desk, changes: Callable[[Any], Changes], is_chosen: bool) -> None:
    """`changes` takes "force", "ban" or None."""
    with st.container(horizontal=True):
        if st.button("Force", type="primary", icon=":material/push_pin:"):
            apply(desk, changes("force"))
        if st.button("Ban", icon=":material/block:"):
            apply(desk, changes("ban"))
        if is_chosen and st.button("Leave it to the planner"):
            apply(desk, changes(None))


def link_from(desk: Desk, place: str, others: list[str], names: dict[str, str]) -> None:
    if other := st.selectbox("Choose a link from here", others, None, names.__getitem__, placeholder="To where?"):
        desk.showing["selected"] = (place, other)
        st.rerun()


def _add(desk: Desk, places: Places) -> None:
    with st.form(f"{desk.study.name}:new place", border=False):
        name = st.text_input("Name", max_chars=80)
        usual = places.usual_population
        population = st.number_input("People that it serves", 0, 10**9, usual, usual // 20)
        if desk.scenario.tables.get("demand") and not desk.scenario.tables.get("zones"):
            st.caption(f"This scenario lists its trips. Add the {places.noun}'s under Data, or it will have none.")
        if st.form_submit_button("Add", type="primary"):
            try:
                apply(desk, places.add(desk.scenario, name, population, desk.showing["new place"]))
            except InputError as error:
                show_faults(error)
