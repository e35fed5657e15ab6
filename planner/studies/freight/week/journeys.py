"""Follows one container through its moves."""

from dataclasses import dataclass, field

from planner.core.scenario.tables import Row
from planner.core.words import count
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
    clock: int  # The period, counted on past the week's end.
    waited: int = 0  # Periods since its last step.
    terminal: str = ""
    cost: float = 0.0
    hours: float = 0.0
    trains: list[int] = field(default_factory=list)
    idles: list[Spot] = field(default_factory=list)
    handled: list[tuple[str, int]] = field(default_factory=list)
    stored: list[tuple[str, int]] = field(default_factory=list)
    steps: list[str] = field(default_factory=list)
    fault: str = ""

    def step(self, week: Week, words: str) -> None:
        wait = f", after waiting {count(self.waited, 'day' if week.is_daily else 'period')}" * bool(self.waited)
        self.steps.append(f"{week.dated(self.clock)}{wait}: {words}")
        self.waited = 0


def follow(week: Week, demand: Row, moves: tuple[Move, ...]) -> Journey:
    journey, place = Journey(demand["period"] - 1), "ready"
    for move in moves:
        if place != _PLACES[move.kind][0] or not _make(week, demand, move, journey):
            journey.fault = f"cannot make its move {move.kind} in {week.when(journey.clock)}"
            return journey
        place = _PLACES[move.kind][1]
        journey.handled += [(journey.terminal, journey.clock % week.periods)] * (place == "terminal")
    journey.fault = "" if place == "there" else "does not arrive"
    return journey


def _make(week: Week, demand: Row, move: Move, journey: Journey) -> bool:
    here, now, periods = week.terminals.get(journey.terminal, {}), journey.clock % week.periods, 0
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
        end = f"the terminal at {week.terminals[journey.terminal]['name']}" if collects else week.zones[zone]["name"]
        journey.step(week, f"truck to {end}" if collects else f"truck from the terminal to {end}")
        journey.clock += int(truck["hours"] // week.period_hours)
    elif move.kind == "ride":
        row = week.paths[train := int(move.by)]
        if week.spots(train)[0][:2] != (journey.terminal, now):
            return False
        journey.trains.append(train)
        journey.step(week, f"train {row['id']} to {week.terminals[row['to']]['name']}")
        journey.cost, journey.terminal, periods = journey.cost + here["transfer_cost"], row["to"], row["duration"]
    elif move.kind == "idle":
        journey.idles.append((journey.terminal, now, str(move.by)))
        journey.cost, periods = journey.cost + here["transfer_cost"], 1
    elif move.kind == "stay":
        journey.stored.append((journey.terminal, now))
        journey.cost, periods = journey.cost + here["storage_cost"], 1
    elif move.kind == "wait":
        periods = 1
    else:
        journey.cost += here["lift_cost"] - here["transfer_cost"] * (move.kind == "fetch")
    journey.waited += move.kind in ("idle", "stay", "wait")
    journey.clock, journey.hours = journey.clock + periods, journey.hours + periods * week.period_hours
    return True
