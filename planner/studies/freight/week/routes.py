"""The route finder: the ways for a new shipment through a planned week."""

import heapq
import math
import numbers
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from planner.core.faults import Fault, InputError
from planner.core.graphs import one_way_times
from planner.core.run import TOLERANCE
from planner.core.tables import Row
from planner.core.words import quoted, suggestion
from planner.studies.freight.week.evaluate import Use
from planner.studies.freight.week.journeys import follow
from planner.studies.freight.week.model import DAYS, Plan, Week
from planner.studies.freight.week.space_time import SpaceTime

_MOST_ROUTES, _LATER_PERIODS = 6, 3


@dataclass(frozen=True)
class Route:
    """One itinerary. To book it, add its `bookings` to the scenario's."""

    label: str
    cost: float  # For each container.
    hours: float
    changes: int
    spare: float  # The most containers that could go this way.
    steps: list[str]
    bookings: list[Row]
    is_late: bool = False  # It shows what a later deadline would save.


def _named(name: object, rows: dict[str, Row], noun: str) -> str:
    known = {str(row.get("name", key)).casefold(): key for key, row in rows.items()} | {
        key.casefold(): key for key in rows
    }
    if str(name) not in rows and str(name).casefold() not in known:
        raise InputError(Fault(f"there is no {noun} {quoted(name)}", suggestion(str(name), rows)))
    return str(name) if str(name) in rows else known[str(name).casefold()]


def _period(week: Week, given: int | str) -> int:
    if week.when(0) == DAYS[0] and str(given).capitalize() in DAYS:
        return DAYS.index(str(given).capitalize()) + 1
    if not str(given).isdecimal() or int(given) < 1:
        raise InputError(
            Fault(f"{quoted(given)} is no period", "Give a number from 1 or, in a week of days, a day's name")
        )
    return int(given)


class Finder:
    def __init__(self, week: Week, plan: Plan, shipment: Row, avoided: set[str]) -> None:
        self.week, self.shipment, self.space = week, shipment, SpaceTime(week, [shipment])
        use, network, vehicles = Use(week, plan), self.space.network, self.space.vehicles_of(plan)
        self.arcs, self.spare = network.arcs, np.full(len(network.arcs.cost), np.inf)
        for arc, (move, place, service) in enumerate(
            zip(self.space.moves, self.space.places, self.arcs.service.tolist(), strict=True)
        ):
            if move is None:
                self.spare[arc] = 0 if place[0] in avoided else self.arcs.capacity[arc] - use.handled[place]
            elif move.kind == "stay":
                self.spare[arc] = self.arcs.capacity[arc] - use.stored[place]
            elif move.kind in ("ride", "idle"):
                mode = week.paths[service]["mode"] if move.kind == "ride" else move.by
                load = use.trains[service] if move.kind == "ride" else use.idles[(*place, mode)]
                self.spare[arc] = 0 if mode in avoided else self.arcs.capacity[arc] * vehicles[service] - load
        nearest = {
            row["zone"]: row["terminal"]
            for row in sorted(week.drayage.values(), key=lambda row: -row["cost"])
            if row["terminal"] not in avoided
        }
        self._own = [nearest.get(shipment[end]) for end in ("from", "to")]
        self.usable = np.flatnonzero(self.spare >= shipment["containers"] - TOLERANCE)
        self.origin, self.goal, self.nodes = int(network.loads.origin[0]), int(network.loads.goal[0]), network.nodes

    def _leads_on(self, trains: tuple[int, ...]) -> bool:
        """The last train goes to no terminal twice, nor back to the origin's own, nor on from the destination's."""
        rows = [self.week.paths[train] for train in trains]
        return rows[-1]["to"] not in [self._own[0], *(row["from"] for row in rows)] and rows[-1]["from"] != self._own[1]

    def ways(self, by_time: bool, most_hours: float, most_changes: int) -> Iterator[tuple[int, ...]]:
        """The best for each sequence of trains, best first, as its arcs from last to first."""
        arcs, usable, leaving = self.arcs, self.usable, dict[int, list[int]]()
        backwards = np.column_stack([arcs.head, arcs.tail])[usable]
        to_cost, to_hours = (
            one_way_times(self.nodes, backwards, each[usable], np.array([self.goal]))[0]
            for each in (arcs.cost, arcs.hours)
        )
        for arc in usable[np.isfinite(to_cost[arcs.head[usable]])].tolist():
            leaving.setdefault(int(arcs.tail[arc]), []).append(arc)
        waiting: list[tuple[tuple[float, float], float, float, int, tuple[int, ...], tuple[int, ...]]] = [
            ((0, 0), 0, 0, self.origin, (), ())
        ]
        seen: dict[tuple[int, tuple[int, ...]], list[tuple[float, float]]] = {}
        while waiting:
            _, cost, hours, node, trains, way = heapq.heappop(waiting)
            others = seen.setdefault((node, trains), [])
            if any(node == self.goal or (c <= cost + 1e-9 and h <= hours + 1e-9) for c, h in others):
                continue
            others.append((cost, hours))
            if node == self.goal and trains:
                yield way
            for arc in leaving.get(node, []):
                head, service = int(arcs.head[arc]), int(arcs.service[arc])
                ridden = (*trains, service) if 0 <= service < len(self.week.paths) else trains
                dearer, later = cost + arcs.cost[arc], hours + arcs.hours[arc]
                hope = round(dearer + to_cost[head], 9), round(later + to_hours[head], 9)
                if (
                    hope[1] <= most_hours + 1e-9
                    and len(ridden) <= most_changes + 1
                    and (ridden is trains or self._leads_on(ridden))
                ):
                    heapq.heappush(
                        waiting, ((hope[1], hope[0]) if by_time else hope, dearer, later, head, ridden, (arc, *way))
                    )

    def route(self, way: tuple[int, ...], label: str) -> Route:
        journey = follow(self.week, self.shipment, self.space.moves_of(way))
        rows = (self.week.paths[train] for train in journey.trains)
        bookings = [{"path": row["id"], "mode": row["mode"], "containers": self.shipment["containers"]} for row in rows]
        return Route(
            label,
            journey.cost,
            journey.hours,
            len(bookings) - 1,
            float(self.spare[list(way)].min()),
            journey.steps,
            bookings,
        )


def find(
    week: Week,
    plan: Plan,
    ends: tuple[str, str],
    containers: float,
    ready: int | str,
    due: int | str | None,
    max_changes: int,
    avoid: Iterable[str],
) -> list[Route]:
    origin, destination = (_named(zone, week.zones, "zone") for zone in ends)
    if not (isinstance(containers, numbers.Real) and 0 < float(containers) < math.inf and max_changes in range(6)):
        raise InputError(Fault("the containers must be above 0, and the changes from 0 to 5", "Correct them"))
    start, most_hours = _period(week, ready), math.inf
    if due is not None:
        periods = _period(week, due) - start
        most_hours = ((periods if periods >= 0 else periods % week.periods) + 1) * week.period_hours
    avoided = {
        _named(name, week.modes | week.terminals, "terminal or mode")
        for name in ([avoid] if isinstance(avoid, str) else avoid or ())
    }
    finder = Finder(
        week,
        plan,
        {"from": origin, "to": destination, "period": (start - 1) % week.periods + 1, "containers": float(containers)},
        avoided,
    )
    by_cost = [
        finder.route(way, "Another") for way in islice(finder.ways(False, most_hours, max_changes), _MOST_ROUTES - 1)
    ]
    routes = [replace(route, label="Cheapest") for route in by_cost[:1]]
    for way in islice(finder.ways(True, most_hours, max_changes), 1):
        fastest = finder.route(way, "Fastest")
        routes = (
            [*routes, fastest]
            if fastest.hours < routes[0].hours
            else [replace(routes[0], label="Cheapest and fastest")]
        )
    routes += [route for route in by_cost if all(route.bookings != other.bookings for other in routes)]
    for later in range(1, _LATER_PERIODS + 1) if due is not None else ():
        for way in islice(finder.ways(False, most_hours + later * week.period_hours, max_changes), 1):
            route = finder.route(way, f"If due {week.when(start + round(most_hours / week.period_hours) + later - 2)}")
            routes += [replace(route, is_late=True)] * all(route.cost < other.cost - 1e-9 for other in routes)
    return routes
