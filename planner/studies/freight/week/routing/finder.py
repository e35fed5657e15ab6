"""Lists the ways for one shipment on a planned week's trains, best first."""

import heapq
from collections.abc import Iterator

import numpy as np

from planner.core.graphs import one_way_times
from planner.core.scenario.tables import Row
from planner.core.solving.run import TOLERANCE
from planner.studies.freight.week.evaluate import Use
from planner.studies.freight.week.model import Plan, Week
from planner.studies.freight.week.routing.room import Lack
from planner.studies.freight.week.space_time import SpaceTime

Way = tuple[int, ...]  # Its arcs, from last to first.


class Finder:
    def __init__(self, week: Week, plan: Plan, shipment: Row, avoided: set[str]) -> None:
        self.week, self.shipment, self.space = week, shipment, SpaceTime(week, [shipment])
        use, network, vehicles = Use(week, plan), self.space.network, self.space.vehicles_of(plan)
        self.use, avoided = use, avoided | week.choices.closed
        # What does not run, or is avoided, has less than no room.
        self.arcs, self.spare = network.arcs, np.full(len(network.arcs.cost), np.inf)
        for arc, (move, place, service) in enumerate(
            zip(self.space.moves, self.space.places, self.arcs.service.tolist(), strict=True)
        ):
            if move is None:
                self.spare[arc] = -np.inf if place[0] in avoided else self.arcs.capacity[arc] - use.handled[place]
            elif move.kind == "stay":
                self.spare[arc] = self.arcs.capacity[arc] - use.stored[place]
            elif move.kind in ("ride", "idle"):
                mode = week.paths[service]["mode"] if move.kind == "ride" else move.by
                load = use.trains[service] if move.kind == "ride" else use.idles[(*place, mode)]
                runs = vehicles[service] and mode not in avoided
                self.spare[arc] = self.arcs.capacity[arc] * vehicles[service] - load if runs else -np.inf
        # The room that there would be with only the bookings aboard.
        empty = self.arcs.capacity * np.append(vehicles, 1)[self.arcs.service] - self.arcs.taken
        self._at_best = np.where(self.spare > -np.inf, empty, -np.inf)
        nearest = {
            row["zone"]: row["terminal"]
            for row in sorted(week.drayage.values(), key=lambda row: -row["cost"])
            if row["terminal"] not in avoided
        }
        self._own = [nearest.get(shipment[end]) for end in ("from", "to")]
        self.origin, self.goal, self.nodes = int(network.loads.origin[0]), int(network.loads.goal[0]), network.nodes

    def _leads_on(self, trains: tuple[int, ...]) -> bool:
        """The last train goes to no terminal twice, nor back to the origin's own, nor on from the destination's."""
        rows = [self.week.paths[train] for train in trains]
        return rows[-1]["to"] not in [self._own[0], *(row["from"] for row in rows)] and rows[-1]["from"] != self._own[1]

    def ways(
        self, by_time: bool, most_hours: float, most_changes: int, room: float, if_emptied: bool = False
    ) -> Iterator[Way]:
        """The best for each sequence of trains, best first, of those with so much room."""
        spare = self._at_best if if_emptied else self.spare
        arcs, usable, leaving = self.arcs, np.flatnonzero(spare >= room - TOLERANCE), dict[int, list[int]]()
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

    def without_room(self, way: Way) -> Iterator[Lack]:
        """What on that way is too full for the shipment, and by how much."""
        week = self.week
        key: object
        for arc in (arc for arc in reversed(way) if self.spare[arc] < self.shipment["containers"] - TOLERANCE):
            move, (terminal, period) = self.space.moves[arc], self.space.places[arc]
            name = week.terminals[terminal]["name"]
            if move is None:
                what, use, key = f"handling at {name}", "handled", (terminal, period)
            elif move.kind == "ride":
                what, use, key = f"the train {week.train_name(int(move.by))}", "trains", move.by
            elif move.kind == "stay":
                what, use, key = f"storage at {name}", "stored", (terminal, period)
            else:
                what, use, key = f"the train that idles at {name}", "idles", (terminal, period, move.by)
            yield Lack(f"{what} ({week.when(period)})", self.shipment["containers"] - float(self.spare[arc]), use, key)
