"""Routes for one more shipment on the planned week, and booking one."""

from functools import partial
from typing import Any

import streamlit as st

from planner.core.scenario.faults import InputError
from planner.core.scenario.tables import Row
from planner.core.solving.result import Result
from planner.core.words import count, distinct, listing, number, round_down, round_up
from planner.studies.freight.week.model import Week
from planner.studies.freight.week.plan_reading import read_plan
from planner.studies.freight.week.problem import build
from planner.studies.freight.week.routing.enquiry import MOST_CHANGES, Enquiry, Route
from planner.studies.freight.week.show.layers import draw_route
from planner.ui.desk.desk import Desk
from planner.ui.widgets.binding import bound, bound_choice
from planner.ui.widgets.faults import show_faults
from planner.ui.widgets.map import show_map
from planner.ui.widgets.text import bullets, plain

_ROUTE_MAP_HEIGHT, _USUAL_CONTAINERS = 360, 10


def _book(desk: Desk, route: Route) -> None:
    before = desk.showing["bookings before"] = desk.scenario.tables.get("bookings", [])
    desk.draft.change({"bookings": [*before, *route.bookings]})
    first, trains = route.bookings[0], listing(row["path"] for row in route.bookings)
    desk.showing["booked"] = desk.draft.edits
    desk.showing["booked words"] = (
        f"Booked {count(int(first['containers']), 'container')} on {trains}: {first['name']}."
    )


def _usual_shipment(week: Week, result: Result) -> Row:
    """A shipment to start from: along the dearest train, and so a long way, of those that can take it."""
    zone_of = {row["terminal"]: row["zone"] for row in sorted(week.drayage.values(), key=lambda row: -row["cost"])}
    trains = [row for row in result.tables["trains"] if zone_of.keys() >= {row["from"], row["to"]}]
    free = {
        row["id"]: (1 - row["fullest"]) * week.terminals[row["id"]]["handling"] for row in result.tables["terminals"]
    }

    def room(row: Row) -> float:
        return float(min(row["capacity"] - row["load"], free[row["from"]], free[row["to"]], _USUAL_CONTAINERS))

    if train := max(trains, key=lambda row: (room(row), row["cost"]), default=None):
        return {"from": zone_of[train["from"]], "to": zone_of[train["to"]], "period": train["depart"]}
    return week.demand[0]


def view(desk: Desk) -> None:
    scenario, result = desk.answer
    if not (result and result.has_plan):
        st.write("Routes are found in a planned week, and there is none yet.")
        return
    if desk.showing.get("booked") == desk.draft.edits:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.success(f"{plain(desk.showing['booked words'])} Booked trains must run. All bookings are under Data.")
            st.button("Undo", on_click=desk.draft.change, args=({"bookings": desk.showing["bookings before"]},))
            if not (desk.is_current or desk.main.is_running):
                st.button("Plan the week around it", type="primary", on_click=desk.solve)
    # What was booked since the plan was made takes room on it at once.
    bookings = (
        desk.scenario.tables.get("bookings", []) if desk.scenario.tables["paths"] == scenario.tables["paths"] else None
    )
    problem = build(scenario if bookings is None else scenario.replace(bookings=bookings))
    key = f"freight:route:{desk.draft.source}"
    asked = _shipment_form(desk, problem.week, result, key)
    try:
        enquiry = Enquiry(problem.week, read_plan(problem, result.tables), **asked)
    except InputError as error:
        show_faults(error)
        return
    _show_routes(desk, enquiry, asked, key)


def _shipment_form(desk: Desk, week: Week, result: Result, key: str) -> dict[str, Any]:
    """The desk keeps what was entered. What no longer fits the scenario gives way to a usual value."""
    kept: dict[str, Any] = desk.showing.setdefault("shipment", {})
    usual, zones = _usual_shipment(week, result), distinct({zone: row["name"] for zone, row in week.zones.items()})
    terminals = {terminal: row["name"] for terminal, row in week.terminals.items()}
    others = distinct(terminals | {mode: f"Mode {mode}" for mode in week.modes})

    def whole(name: str, label: str, least: int, most: int, value: int) -> int:
        tied = bound(f"{key}:{name}", kept.setdefault(name, value), partial(kept.__setitem__, name))
        return int(st.number_input(label, least, most, width=130, **tied))

    def choice(name: str, label: str, words: dict[Any, str], value: Any) -> Any:
        kept[name] = kept[name] if name in kept and kept[name] in words else value
        tied = bound_choice(f"{key}:{name}", words, kept[name], partial(kept.__setitem__, name))
        return st.selectbox(label, format_func=words.__getitem__, **tied)

    def days(first: int) -> dict[int, str]:
        return {day: week.dated(day - 1).capitalize() for day in range(first, first + week.periods)}

    with st.container(horizontal=True):
        containers = whole("containers", "Containers", 1, 10**6, _USUAL_CONTAINERS)
        ends = tuple(choice(end, end.title(), zones, usual[end]) for end in ("from", "to"))
        ready = choice("ready", "Ready", days(1), usual["period"])
        due = choice("due", "Due by the end of", {0: "Any day"} | days(ready), 0) or None
    with st.container(horizontal=True):
        changes = whole("changes", "Changes, at most", 0, MOST_CHANGES, 3)
        avoided = [name for name in kept.get("avoid", []) if name in others]
        tied = bound(f"{key}:avoid", avoided, partial(kept.__setitem__, "avoid"), default_as="default")
        avoid = st.multiselect(
            "Avoid", list(others), format_func=others.__getitem__, placeholder="Terminals or modes", **tied
        )
    return {"ends": ends, "containers": containers, "ready": ready, "due": due, "max_changes": changes, "avoid": avoid}


def _describe(route: Route, containers: float, unit: str) -> str:
    price = f"{number(route.cost)} {unit} a container" + " besides the train" * (route.kind != "road")
    facts, lines = [price, f"{number(route.hours)} hours"], list(route.steps)
    if route.kind == "road":
        facts += ["which is too late"] * route.is_late
    else:
        facts += [count(route.changes, "change"), f"room for {number(round_down(route.spare, 0))}"]
    if route.kind == "full":
        lacks = listing(f"{what} is {number(round_up(short, 0))} short" for what, short in route.lacks.items())
        lines.append(f"What it lacks: {lacks}.")
        if route.room_cost is None:
            lines.append(
                "Sending others by road cannot make that room. Split the shipment, or force more or longer trains."
            )
        else:
            moved, each = round_up(route.moved_to_road or 0, 1), route.cost + route.room_cost / containers
            lines.append(
                f"Making room costs {number(route.room_cost)} {unit}: {number(moved)} planned containers go by road. "
                f"With that, yours cost {number(each)} {unit} each."
            )
    label = {"train": f"By train: {route.label[0].lower()}{route.label[1:]}", "full": "By train: no room"}
    return f"**{label.get(route.kind, route.label)}.** {plain(', '.join(facts))}\n{bullets(lines)}"


def _show_routes(desk: Desk, enquiry: Enquiry, asked: dict[str, Any], key: str) -> None:
    # The page runs again at every click on the map, and the answer is the same.
    *by_train, road = desk.remembered("routes", (desk.answer, desk.scenario, asked), enquiry.with_alternatives)
    with_room, scenario = [route for route in by_train if route.kind == "train" and not route.is_late], desk.answer[0]
    if not with_room:
        st.info(plain(enquiry.obstacle()))
    # The road is what every other is weighed against, so it does not wait at the end of a long list.
    found = [*with_room[:1], road, *(route for route in by_train if route not in with_room[:1])]
    on_map = next((route for route in found if route.terminals == desk.showing.get("route")), (by_train or found)[0])
    listed, drawn = st.columns([3, 2])
    with drawn:
        show_map(draw_route(scenario, asked["ends"], on_map.terminals), "freight:route map", height=_ROUTE_MAP_HEIGHT)
    for rank, route in enumerate(found):
        with listed.container(border=True, horizontal=True, vertical_alignment="center", wrap=False):
            st.markdown(_describe(route, asked["containers"], scenario.settings["money_unit"]), width="stretch")
            with st.container(width=125, gap="xsmall"):
                if route.kind == "train" or route.room_cost is not None:
                    kind: Any = "secondary" if rank else "primary"
                    label = "Book it" if route.kind == "train" else "Book anyway"
                    st.button(label, f"{key}:{rank}", on_click=_book, args=(desk, route), type=kind, width="stretch")
                if route.terminals != on_map.terminals:
                    show = partial(desk.showing.update, route=route.terminals)
                    st.button("Show on map", f"{key}:show:{rank}", on_click=show, width="stretch")
    listed.caption(
        "A train route's cost is of trucks and terminals, since the trains run anyway. The cost of making room counts "
        "time, and planning the week again may lower it."
    )
