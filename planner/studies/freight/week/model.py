"""A week of freight, and a plan for it. Periods count from 0 here."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from planner.core.scenario.scenario import Scenario
from planner.core.scenario.tables import Row
from planner.studies.freight.week.choices import Choices, choices_of

DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
Kind = Literal["road", "wait", "collect", "ride", "idle", "store", "stay", "fetch", "deliver"]
Spot = tuple[str, int, str]  # A terminal, a period and a mode.


class Move(NamedTuple):
    kind: Kind
    by: int | str = ""  # The terminal to collect to, the row of the path to ride, or the mode to idle in.


class Itinerary(NamedTuple):
    demand: int
    containers: float
    moves: tuple[Move, ...]


@dataclass(frozen=True)
class Plan:
    trains: list[int]  # Rows of `paths`.
    idle: dict[Spot, int]
    itineraries: list[Itinerary]


@dataclass(frozen=True)
class Week:
    scenario: Scenario
    periods: int
    period_hours: float
    terminals: dict[str, Row]
    zones: dict[str, Row]
    modes: dict[str, Row]
    drayage: dict[tuple[str, str], Row]
    paths: list[Row]
    demand: list[Row]

    @cached_property
    def rows_of(self) -> dict[tuple[str, str], list[int]]:
        """Of `paths`, by id and mode."""
        rows: dict[tuple[str, str], list[int]] = {}
        for rank, row in enumerate(self.paths):
            rows.setdefault((row["id"], row["mode"]), []).append(rank)
        return rows

    @cached_property
    def booked(self) -> dict[int, float]:
        """By row of `paths`: the first that a booking fits."""
        booked: dict[int, float] = {}
        for booking in self.scenario.tables.get("bookings", []):
            train = self.rows_of[booking["path"], booking["mode"]][0]
            booked[train] = booked.get(train, 0.0) + booking["containers"]
        return booked

    @cached_property
    def choices(self) -> Choices:
        return choices_of(self.scenario)

    def train_in(self, row: Row) -> int | None:
        """The one that a row of a plan names."""
        ranks = self.rows_of.get((str(row.get("path")), str(row.get("mode"))), [])
        return next((rank for rank in ranks if row.get("depart") in (None, self.paths[rank]["depart"])), None)

    def spots(self, train: int) -> tuple[Spot, Spot]:
        """Where it leaves, and where it arrives."""
        row = self.paths[train]
        return (row["from"], row["depart"] - 1, row["mode"]), (
            row["to"],
            (row["depart"] - 1 + row["duration"]) % self.periods,
            row["mode"],
        )

    def value_of_time(self, demand: Row) -> float:
        return float(demand.get("value_of_time", self.scenario.settings["value_of_time"]))

    @property
    def is_daily(self) -> bool:
        return (self.periods, self.period_hours) == (7, 24)

    def when(self, period: int) -> str:
        return DAYS[period % 7] if self.is_daily else f"period {period % self.periods + 1}"

    def dated(self, period: int) -> str:
        """Of a period that is counted on past the week's end."""
        return self.when(period) + f" of week {period // self.periods + 1}" * (period >= self.periods)

    def calls(self, trains: list[int]) -> list[str]:
        """The terminals of a journey on those trains."""
        return [self.paths[train]["from"] for train in trains[:1]] + [self.paths[train]["to"] for train in trains]

    def train_name(self, train: int) -> str:
        return " → ".join(self.terminals[self.paths[train][end]]["name"] for end in ("from", "to"))

    def path_name(self, train: int) -> str:
        row = self.paths[train]
        return f"{row['id']} ({self.train_name(train)}, {self.when(row['depart'] - 1)})"

    def shipment_name(self, demand: Row) -> str:
        ends = " → ".join(self.zones[demand[end]]["name"] for end in ("from", "to"))
        return f"{ends}, {self.when(demand['period'] - 1)}"


def _scaled(rows: list[Row], column: str, factor: float) -> list[Row]:
    return [row | {column: row[column] * factor} if column in row else row for row in rows]


def week_of(scenario: Scenario) -> Week:
    tables, settings = scenario.tables, scenario.settings
    terminals, zones, modes = ({row["id"]: row for row in tables[name]} for name in ("terminals", "zones", "modes"))
    drayage = {(row["zone"], row["terminal"]): row for row in tables["drayage"]}
    return Week(
        scenario,
        settings["periods"],
        settings["period_hours"],
        terminals,
        zones,
        modes,
        drayage,
        _scaled(tables["paths"], "cost", settings["path_cost_factor"]),
        _scaled(tables["demand"], "truck_cost", settings["truck_cost_factor"]),
    )
