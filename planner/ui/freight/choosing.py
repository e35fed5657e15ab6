"""The map with its choices: forcing and banning trains, paths and terminals."""

from functools import partial

import streamlit as st

from planner.core.showing.layers import MapView
from planner.core.words import count, distinct, number
from planner.studies.freight.week.edit import force_and_ban
from planner.studies.freight.week.model import Week, week_of
from planner.studies.freight.week.show import layers
from planner.ui.desk.desk import Desk
from planner.ui.study import choosing
from planner.ui.widgets.memory import shared
from planner.ui.widgets.text import bullets, plain


def map_of(desk: Desk) -> MapView:
    return shared("freight map", (desk.answer, desk.scenario), lambda: layers.draw(*desk.answer, desk.scenario))


def tools(desk: Desk) -> None:
    scenario = desk.scenario
    if made := force_and_ban.listed(scenario):
        with st.container(horizontal=True, horizontal_alignment="right"), st.popover(count(len(made), "choice")):
            for rank, item in enumerate(made):
                words = f"{'Stop forcing' if item.kind == 'force' else 'Allow'} {item.what}"
                st.button(plain(words), f"freight:undo:{rank}", on_click=_undo, args=(desk, item))
    names = distinct({row["id"]: row["name"] for row in scenario.tables["terminals"]})
    if (ids := desk.showing.get("selected")) and names.keys() >= set(ids):
        title, week = plain("–".join(names[key] for key in ids)), week_of(scenario)
        dialog = st.dialog(title, width="medium", on_dismiss=lambda: desk.showing.update(selected=None))
        if len(ids) == 1:
            dialog(_terminal)(desk, week, ids[0], names)
        else:
            dialog(_paths)(desk, week, set(ids))


def _undo(desk: Desk, made: force_and_ban.Made) -> None:
    desk.draft.change(force_and_ban.undone(desk.scenario, made))


def _own(desk: Desk, ends: set[str]) -> list[force_and_ban.Made]:
    if own := [made for made in force_and_ban.listed(desk.scenario) if set(made.ends) == ends]:
        st.write(bullets([made.summary for made in own]))
    return own


def _terminal(desk: Desk, week: Week, terminal: str, names: dict[str, str]) -> None:
    st.write("Forced, it has at least one train a week. Banned, it takes no trains and no containers.")
    choose = partial(force_and_ban.choose_terminal, desk.scenario, terminal)
    choosing.force_or_ban(desk, choose, bool(_own(desk, {terminal})))
    linked = {end for row in week.paths if terminal in (row["from"], row["to"]) for end in (row["from"], row["to"])}
    if others := sorted(linked - {terminal}, key=names.__getitem__):
        choosing.link_from(desk, terminal, others, names)


def _paths(desk: Desk, week: Week, ends: set[str]) -> None:
    result, paths = desk.answer[1], dict[str, list[int]]()
    between = [train for train, row in enumerate(week.paths) if {row["from"], row["to"]} == ends]
    for train in sorted(between, key=lambda train: (week.train_name(train), week.paths[train]["depart"])):
        paths.setdefault(week.paths[train]["id"], []).append(train)
    if not paths:
        st.write("No path joins them any more.")
        return
    running = {row["path"]: row for row in (result.tables.get("trains", []) if result else [])}

    def path_words(path: str) -> str:
        row = running.get(path)
        now = (
            f"its {row['mode']} train carries {number(round(row['load']))} of {number(row['capacity'])} containers"
            if row
            else "not bought"
        )
        return f"{week.path_name(paths[path][0])}: {now}"

    def train_words(train: int) -> str:
        if train < 0:
            return "The path, with any train"
        row = week.paths[train]
        cost = f"{number(row['cost'])} {week.scenario.settings['money_unit']}"
        return plain(f"Only the {row['mode']} train on {week.when(row['depart'] - 1)}, at {cost}")

    own = _own(desk, ends)
    path = st.selectbox("Path", list(paths), next((n for n, key in enumerate(paths) if key in running), 0), path_words)
    train = st.radio("Force or ban", [-1, *paths[path]], format_func=train_words)
    trains = paths[path] if train < 0 else [train]
    is_chosen = any(set(made.trains) & set(trains) for made in own)
    choosing.force_or_ban(desk, partial(force_and_ban.choose_trains, desk.scenario, trains), is_chosen)
    if len(paths) > 1 and st.button(f"Ban all {len(paths)} paths between them", icon=":material/block:"):
        choosing.apply(desk, force_and_ban.choose_trains(desk.scenario, between, "ban"))
