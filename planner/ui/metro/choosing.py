"""The map with its choices: forcing, banning and adding."""

from dataclasses import replace

import numpy as np
import streamlit as st

from planner.core.showing.layers import MapView
from planner.core.words import number
from planner.studies.metro.edit import force_and_ban
from planner.studies.metro.problem import build
from planner.studies.metro.show import layers
from planner.ui.desk.desk import Desk
from planner.ui.study import choosing
from planner.ui.widgets.memory import shared
from planner.ui.widgets.text import plain


def map_of(desk: Desk) -> MapView:
    """A plan that reaches a far town widens the view. None narrows it, since the map would load again."""
    view = shared("metro map", (desk.answer, desk.scenario), lambda: layers.draw(*desk.answer, desk.scenario))
    scenario, result = desk.answer
    if not (result and result.has_plan):
        return view
    seen: set[tuple[float, ...]] = desk.remembered("extent", scenario.tables["stations"], set)
    seen.update(map(tuple, view.extent.tolist()))
    return replace(view, extent=np.array(sorted(seen)))


def tools(desk: Desk) -> None:
    undoing = {
        item.undo: force_and_ban.choose(desk.scenario, item.stations, None)
        for item in force_and_ban.listed(desk.scenario)
    }
    choosing.tools(desk, choosing.Places("stations", "station", 20_000, force_and_ban.add_station, _choose), undoing)


def _choose(desk: Desk, stations: tuple[str, ...], names: dict[str, str]) -> None:
    scenario, is_link = desk.scenario, len(stations) == 2
    problem = shared("metro", scenario, lambda: build(scenario))
    at = tuple(problem.ids.index(station) for station in stations)
    works, item = (problem.links, problem.link_between[at]) if is_link else (problem.stations, at[0])
    if item >= 0 and works.existing[item]:
        st.write("It exists already.")
    else:
        own = [f"{made.summary}." for made in force_and_ban.listed(scenario) if set(made.stations) == set(stations)]
        cost = f"It costs {number(works.cost[item])} {problem.settings.money_unit}" + ", without stations" * is_link
        st.write(plain(" ".join([f"{cost}." if item >= 0 else "It is no candidate, unless you force it.", *own])))
        choosing.force_or_ban(desk, lambda kind: force_and_ban.choose(scenario, stations, kind), bool(own))
    if not is_link:
        gaps = ((problem.points - problem.points[at[0]]) ** 2).sum(axis=1)
        choosing.link_from(desk, stations[0], [problem.ids[s] for s in gaps.argsort() if s != at[0]], names)
