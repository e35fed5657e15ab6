"""The week as a network, with a node for each place in each period."""

from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np

from planner.core.geometry import Ints
from planner.core.scenario.tables import Row
from planner.studies.freight.engine.network import NONE, Arcs, Loads, Network, Services, Solution
from planner.studies.freight.week.model import Itinerary, Move, Plan, Spot, Week


@dataclass
class SpaceTime:
    """Its first services are the train paths, in order, and the others idle."""

    week: Week
    demand: list[Row]
    moves: list[Move | None] = field(default_factory=list)  # By arc. Handling is none.
    places: list[tuple[str, int]] = field(default_factory=list)  # By arc: the place and period that it leaves.
    idle: list[Spot] = field(default_factory=list)
    _nodes: dict[Hashable, int] = field(default_factory=dict)
    _arcs: list[tuple[float, ...]] = field(default_factory=list)

    def __post_init__(self) -> None:
        week = self.week
        self.moving = [rank for rank, row in enumerate(self.demand) if row["containers"] > 0]
        self._unlimited = 2 * sum(row["containers"] for row in self.demand) + 1
        for train, row in enumerate(week.paths):
            self._ride(*week.spots(train), row["duration"], Move("ride", train), train, week.booked.get(train, 0))
        for period in range(week.periods):
            for terminal in week.terminals.values():
                self._within(terminal, period)
            self._by_road(period)
        loads = self._loads()
        columns = np.array(self._arcs, float).T.copy()
        tail, head, service = columns[[0, 1, 6]].astype(np.int64)
        self.network = Network(
            len(self._nodes),
            Arcs(tail, head, columns[2], columns[3], columns[4], columns[5], service),
            self._services(),
            loads,
        )

    def _node(self, kind: str, place: str, period: int = 0) -> int:
        return self._nodes.setdefault((kind, place, period % self.week.periods), len(self._nodes))

    def _add(
        self,
        start: tuple[str, str, int],
        end: tuple[str, str, int],
        move: Move | None,
        cost: float = 0,
        hours: float = 0,
        capacity: float | None = None,
        taken: float = 0,
        service: int = NONE,
    ) -> None:
        room = self._unlimited if capacity is None else capacity
        self._arcs.append((self._node(*start), self._node(*end), cost, hours, room, taken, service))
        self.moves.append(move)
        self.places.append(start[1:])

    def _ride(self, start: Spot, end: Spot, periods: int, move: Move, service: int, booked: float = 0) -> None:
        week = self.week
        cost, capacity = week.terminals[start[0]]["transfer_cost"], week.modes[start[2]]["capacity"]
        self._add(
            ("out", *start[:2]), ("in", *end[:2]), move, cost, periods * week.period_hours, capacity, booked, service
        )

    def _within(self, terminal: Row, period: int) -> None:
        week, name = self.week, terminal["id"]
        coming, going, stored = ((kind, name, period) for kind in ("in", "out", "store"))
        self._add(coming, going, None, capacity=0 if name in week.choices.closed else terminal["handling"])
        self._add(going, stored, Move("store"), terminal["lift_cost"])
        self._add(stored, coming, Move("fetch"), terminal["lift_cost"] - terminal["transfer_cost"])
        self._add(
            stored,
            ("store", name, period + 1),
            Move("stay"),
            terminal["storage_cost"],
            week.period_hours,
            terminal["storage"],
        )
        for mode in week.modes:
            self._ride(
                (name, period, mode), (name, period + 1, mode), 1, Move("idle", mode), len(week.paths) + len(self.idle)
            )
            self.idle.append((name, period, mode))

    def _by_road(self, period: int) -> None:
        week = self.week
        for zone in week.zones:
            self._add(("ready", zone, period), ("ready", zone, period + 1), Move("wait"), hours=week.period_hours)
        for (zone, terminal), row in week.drayage.items():
            arrives, transfer = (
                period + int(row["hours"] // week.period_hours),
                week.terminals[terminal]["transfer_cost"],
            )
            self._add(
                ("ready", zone, period), ("in", terminal, arrives), Move("collect", terminal), row["cost"], row["hours"]
            )
            self._add(
                ("out", terminal, period), ("there", zone, 0), Move("deliver"), row["cost"] + transfer, row["hours"]
            )

    def _loads(self) -> Loads:
        rows = [self.demand[rank] for rank in self.moving]
        per_hour = np.array([self.week.value_of_time(row) for row in rows], float)
        containers, cost, hours = (
            np.array([row.get(name, usual) for row in rows], float)
            for name, usual in (("containers", 0), ("truck_cost", np.inf), ("truck_hours", 0))
        )
        origins = np.array([self._node("ready", row["from"], row["period"] - 1) for row in rows], np.int64)
        goals = np.array([self._node("there", row["to"]) for row in rows], np.int64)
        return Loads(origins, goals, containers, per_hour, cost + per_hour * hours)

    def _services(self) -> Services:
        week, depots, groups, limits = self.week, dict[Spot, int](), dict[Hashable, int](), list[int]()

        def group(key: Hashable, limit: int) -> int:
            limits.extend([limit] * (key not in groups))
            return groups.setdefault(key, len(groups))

        def service(start: Spot, end: Spot, least: int, most: int, path: str | None) -> tuple[int, ...]:
            tracks = 0 if end[0] in week.choices.closed else min(week.terminals[end[0]]["tracks"], 10**6)
            ends = (depots.setdefault(spot, len(depots)) for spot in (start, end))
            return (
                *ends,
                least,
                max(min(most, tracks), least),
                group(end[:2], tracks),
                NONE if path is None else group(path, 1),
            )

        rows = [
            service(*week.spots(train), train in week.booked, train not in week.choices.banned, row["id"])
            for train, row in enumerate(week.paths)
        ]
        rows += (service(spot, (spot[0], (spot[1] + 1) % week.periods, spot[2]), 0, 10**6, None) for spot in self.idle)
        costs = [row["cost"] for row in week.paths] + [week.modes[mode]["idle_cost"] for _, _, mode in self.idle]
        table = np.array(rows, np.int64)
        tail, head, least, most = table[:, :4].T.copy()
        return Services(
            tail, head, np.array(costs, float), least, most, table[:, 4:].copy(), np.array(limits, np.int64)
        )

    def moves_of(self, arcs: tuple[int, ...]) -> tuple[Move, ...]:
        """The arcs come last first."""
        return tuple(filter(None, (self.moves[arc] for arc in reversed(arcs)))) or (Move("road"),)

    def plan_of(self, solution: Solution) -> Plan:
        running, idle = np.split(solution.vehicles, [len(self.week.paths)])
        itineraries = sorted(
            (Itinerary(self.moving[load], amount, self.moves_of(arcs)) for load, arcs, amount in solution.paths),
            key=lambda item: (item.demand, -item.containers),
        )
        return Plan(
            np.flatnonzero(running).tolist(),
            {spot: int(trains) for spot, trains in zip(self.idle, idle, strict=True) if trains},
            itineraries,
        )

    def vehicles_of(self, plan: Plan) -> Ints:
        return np.append(
            np.bincount(plan.trains, minlength=len(self.week.paths)), [plan.idle.get(spot, 0) for spot in self.idle]
        ).astype(np.int64)
