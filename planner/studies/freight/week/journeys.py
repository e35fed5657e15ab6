"""Follows one container through its moves."""

from dataclasses import dataclass, field

from planner.core.tables import Row
from planner.studies.freight.week.model import Move, Spot, Week

# Where a container must be for each move, and where it is afterwards.
_PLACES = {
    "road": ("ready", "there"),
    "wait": ("ready", "ready"),
    "collect": ("ready", "terminal"),
    "ride": ("terminal", "terminal"),
    "idle": ("terminal", "terminal"),
    "store": ("terminal", "storage"),
    "stay": ("storage", "storage"),
    "fetch": ("storage", "terminal"),
    "deliver": ("terminal", "there"),
}
KINDS = tuple(_PLACES)


@dataclass
class Journey:
    period: int
    terminal: str = ""
    cost: float = 0.0
    hours: float = 0.0
    trains: list[int] = field(default_factory=list)
    idles: list[Spot] = field(default_factory=list)
    handled: list[tuple[str, int]] = field(default_factory=list)
    stored: list[tuple[str, int]] = field(default_factory=list)
    steps: list[str] = field(default_factory=list)
    fault: str = ""


def follow(week: Week, demand: Row, moves: tuple[Move, ...]) -> Journey:
    journey, place = Journey(demand["period"] - 1), "ready"
    for move in moves:
        if place != _PLACES[move.kind][0] or not _make(week, demand, move, journey):
            journey.fault = f"cannot make its move {move.kind} in {week.when(journey.period)}"
            return journey
        place, journey.period = _PLACES[move.kind][1], journey.period % week.periods
        journey.handled += [(journey.terminal, journey.period)] * (place == "terminal")
    journey.fault = "" if place == "there" else "does not arrive"
    return journey


def _make(week: Week, demand: Row, move: Move, journey: Journey) -> bool:
    here, periods, now = week.terminals.get(journey.terminal, {}), 0, week.when(journey.period)
    if move.kind == "road":
        has_waited = journey.hours > 0
        journey.cost, journey.hours = demand.get("truck_cost", 0), demand.get("truck_hours", 0)
        journey.steps.append("Truck all the way")
        return "truck_cost" in demand and not has_waited
    if move.kind in ("collect", "deliver"):
        collects = move.kind == "collect"
        zone, journey.terminal = (demand["from"], str(move.by)) if collects else (demand["to"], journey.terminal)
        if (truck := week.drayage.get((zone, journey.terminal))) is None:
            return False
        journey.cost += truck["cost"] + (0 if collects else here["transfer_cost"])
        journey.hours += truck["hours"]
        journey.period += int(truck["hours"] // week.period_hours)
        journey.steps.append(
            f"{now}: truck to {(week.terminals[journey.terminal] if collects else week.zones[zone])['name']}"
        )
    elif move.kind == "ride":
        row = week.paths[train := int(move.by)]
        if week.spots(train)[0][:2] != (journey.terminal, journey.period):
            return False
        journey.trains.append(train)
        journey.steps.append(f"{now}: train {row['id']} to {week.terminals[row['to']]['name']}")
        journey.cost, journey.terminal, periods = journey.cost + here["transfer_cost"], row["to"], row["duration"]
    elif move.kind == "idle":
        journey.idles.append((journey.terminal, journey.period, str(move.by)))
        journey.cost, periods = journey.cost + here["transfer_cost"], 1
    elif move.kind == "stay":
        journey.stored.append((journey.terminal, journey.period))
        journey.cost, periods = journey.cost + here["storage_cost"], 1
    elif move.kind == "wait":
        periods = 1
    else:
        journey.cost += here["lift_cost"] - here["transfer_cost"] * (move.kind == "fetch")
    journey.period, journey.hours = journey.period + periods, journey.hours + periods * week.period_hours
    return True
