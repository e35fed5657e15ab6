"""The route finder: what a shipper asks of a planned week, and the itineraries that answer it."""

import math
import numbers
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Literal

from planner.core.scenario.faults import Fault, InputError
from planner.core.scenario.tables import Row
from planner.core.solving.run import TOLERANCE
from planner.core.words import count, listing, number, quoted, round_down, suggestion
from planner.studies.freight.week.journeys import follow
from planner.studies.freight.week.model import DAYS, Plan, Week
from planner.studies.freight.week.routing.finder import Finder, Way
from planner.studies.freight.week.routing.road import by_road
from planner.studies.freight.week.routing.room import make_room

MOST_CHANGES = 5
_MOST_ROUTES, _LATER_PERIODS, _WAYS_TO_WEIGH = 6, 3, 20
_ANY_ROOM = -1e18  # Even that of an overbooked train, but not of one that does not run.


@dataclass(frozen=True)
class Route:
    """One itinerary. To book it, add its `bookings` to the scenario's."""

    label: str
    cost: float  # For each container.
    hours: float
    changes: int
    spare: float  # The most containers that could go this way.
    steps: list[str]
    terminals: list[str]  # Their ids, in the order of the journey.
    bookings: list[Row]
    is_late: bool = False  # It shows what a later deadline would save. Of the road: it misses the deadline.
    kind: Literal["train", "full", "road"] = "train"
    # Of a full route: the containers for which each train or terminal lacks room, and the way to make that room.
    lacks: dict[str, float] = field(default_factory=dict)
    room_cost: float | None = None  # In all, for a week. None if it cannot be made.
    moved_to_road: float | None = None  # The planned containers that would give way.


def _named(name: object, rows: dict[str, Row], noun: str) -> str:
    known = {str(row.get("name", key)).casefold(): key for key, row in rows.items()} | {
        key.casefold(): key for key in rows
    }
    if str(name) not in rows and str(name).casefold() not in known:
        raise InputError(Fault(f"there is no {noun} {quoted(name)}", suggestion(str(name), rows)))
    return str(name) if str(name) in rows else known[str(name).casefold()]


def _period(week: Week, given: int | str) -> int:
    if week.is_daily and str(given).capitalize() in DAYS:
        return DAYS.index(str(given).capitalize()) + 1
    if not str(given).isdecimal() or int(given) < 1:
        raise InputError(
            Fault(f"{quoted(given)} is no period", "Give a number from 1 or, in a week of days, a day's name")
        )
    return int(given)


def _most_varied(routes: list[Route]) -> list[Route]:
    """A few, in their order. One through other terminals is worth more than the same again on another day."""
    repeats = [sum(other.terminals == route.terminals for other in routes[:rank]) for rank, route in enumerate(routes)]
    kept = sorted(range(len(routes)), key=repeats.__getitem__)[: _MOST_ROUTES - 1]
    return [routes[rank] for rank in sorted(kept)]


class Enquiry:
    def __init__(
        self,
        week: Week,
        plan: Plan,
        ends: tuple[str, str],
        containers: float,
        ready: int | str,
        due: int | str | None,
        max_changes: int,
        avoid: Iterable[str],
    ) -> None:
        origin, destination = (_named(zone, week.zones, "zone") for zone in ends)
        if origin == destination:
            raise InputError(Fault("the shipment ends where it starts", "Choose two different places"))
        if not (
            isinstance(containers, numbers.Real)
            and 0 < float(containers) < math.inf
            and max_changes in range(MOST_CHANGES + 1)
        ):
            raise InputError(
                Fault(f"the containers must be above 0, and the changes from 0 to {MOST_CHANGES}", "Correct them")
            )
        self._week: Week = week
        self._plan: Plan = plan
        self._start: int = _period(week, ready)
        self._changes: int = max_changes
        if self._start > week.periods:
            raise InputError(Fault(f"it is ready in period {ready}", f"Give one from 1 to {week.periods}"))
        self._periods: float = math.inf  # From the start of `ready` to the end of `due`.
        if due is not None:
            ahead = _period(week, due) - self._start
            self._periods = 1 + (ahead if ahead >= 0 else ahead % week.periods)
        names = [avoid] if isinstance(avoid, str) else avoid or ()
        avoided = {_named(name, week.modes | week.terminals, "terminal or mode") for name in names}
        self._containers: float = float(containers)
        self._avoids: bool = bool(avoided)
        shipment = {"from": origin, "to": destination, "period": self._start, "containers": self._containers}
        self._finder: Finder = Finder(week, plan, shipment, avoided)

    def _best(self, most: int, label: str, by_time: bool = False, later: int = 0) -> list[Route]:
        hours = (self._periods + later) * self._week.period_hours
        ways = self._finder.ways(by_time, hours, self._changes, self._containers)
        return [self._route(way, label) for way in islice(ways, most)]

    def _room(self, way: Way) -> float:
        return max(float(self._finder.spare[list(way)].min()), 0)

    def _route(self, way: Way, label: str) -> Route:
        journey = follow(self._week, self._finder.shipment, self._finder.space.moves_of(way))
        rows = [self._week.paths[train] for train in journey.trains]
        terminals, room = self._week.calls(journey.trains), self._room(way)
        booking = {"containers": self._containers, "name": self._week.shipment_name(self._finder.shipment)}
        bookings = [{"path": row["id"], "mode": row["mode"]} | booking for row in rows]
        return Route(label, journey.cost, journey.hours, len(rows) - 1, room, journey.steps, terminals, bookings)

    def routes(self) -> list[Route]:
        by_cost = _most_varied(self._best(_WAYS_TO_WEIGH, "Another"))
        routes = [replace(route, label="Cheapest") for route in by_cost[:1]]
        for fastest in self._best(1, "Fastest", by_time=True):
            is_faster = fastest.hours < routes[0].hours
            routes = [*routes, fastest] if is_faster else [replace(routes[0], label="Cheapest and fastest")]
        routes += [route for route in by_cost if all(route.bookings != other.bookings for other in routes)]
        for later in range(1, _LATER_PERIODS + 1) if self._periods < math.inf else ():
            label = f"If due {self._week.dated(self._start + int(self._periods) + later - 2)}"
            for route in self._best(1, label, later=later):
                if all(route.cost < other.cost - 1e-9 for other in routes):
                    routes.append(replace(route, is_late=True))
        return routes

    def _full(self, way: Way) -> Route:
        lacks = list(self._finder.without_room(way))
        route = replace(self._route(way, "Full"), kind="full", lacks={lack.what: lack.containers for lack in lacks})
        room = make_room(self._week, self._plan, self._finder.use, lacks)
        return replace(route, room_cost=room.cost, moved_to_road=room.moved) if room else route

    def _full_routes(self, with_room: list[Route]) -> list[Route]:
        """In time, and the cheapest with the making of room first."""
        hours, taken, full = self._periods * self._week.period_hours, [r.bookings for r in with_room], list[Route]()
        # Ways that could never hold the shipment are worth naming only if there are no others.
        for room in (self._containers, _ANY_ROOM):
            ways = islice(self._finder.ways(False, hours, self._changes, room, if_emptied=True), _WAYS_TO_WEIGH)
            found = (self._full(way) for way in ways if self._room(way) < self._containers - TOLERANCE)
            if (full := [route for route in found if route.bookings not in taken]) or with_room:
                break
        full.sort(key=lambda route: (route.room_cost is None, route.cost + (route.room_cost or 0) / self._containers))
        return _most_varied(full)

    def _road(self) -> Route:
        cost, hours, basis = by_road(self._week, self._finder.shipment["from"], self._finder.shipment["to"])
        steps = [f"{self._week.dated(self._start - 1)}: truck all the way, with its price and time {basis}"]
        is_late = hours > self._periods * self._week.period_hours + TOLERANCE
        return Route("By road", cost, hours, 0, math.inf, steps, [], [], is_late, "road")

    def with_alternatives(self) -> list[Route]:
        """The routes with room, then those that are full, and last the road. So there is always one."""
        routes = self.routes()
        return [*routes, *self._full_routes([route for route in routes if not route.is_late]), self._road()]

    def obstacle(self) -> str:
        """Why no route is in time."""
        ways = self._finder.ways(False, self._periods * self._week.period_hours, self._changes, _ANY_ROOM)
        if (way := max(islice(ways, _WAYS_TO_WEIGH), key=self._room, default=None)) is None:
            return self._without_trains()
        full = (
            f"{what} has room for {number(round_down(room, 1))}" if room >= 0.1 else f"{what} is full"
            for what, lacking, *_ in self._finder.without_room(way)
            for room in [self._containers - lacking]
        )
        fewer = (
            f" {number(room)} containers would fit." if (room := math.floor(self._room(way) + TOLERANCE)) > 1 else ""
        )
        return f"Trains go that way, but {listing(full, most=4)}.{fewer}"

    def _without_trains(self) -> str:
        """Names only the limits that were set, and that could be eased."""
        is_due = self._periods < math.inf
        eased = ["a later day"] * is_due + ["more changes"] * (self._changes < MOST_CHANGES)
        eased += ["less to avoid"] * self._avoids
        changes = f"with at most {count(self._changes, 'change')}" if self._changes else "without a change"
        advice = listing(eased, "or") or "other places"
        return f"No planned trains go that way{' in time' * is_due} {changes}. Try {advice}."
