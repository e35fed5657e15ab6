"""The scorer: follows every container through the week, and checks every rule."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from typing import Any

from planner.core.scenario.switches import is_on
from planner.core.scenario.tables import Row, Tables
from planner.core.solving.run import TOLERANCE
from planner.core.solving.study import Evaluation
from planner.core.words import count, number
from planner.studies.freight.week.distances import avoided
from planner.studies.freight.week.journeys import follow
from planner.studies.freight.week.model import Move, Plan, Week
from planner.studies.freight.week.problem import Problem
from planner.studies.freight.week.rotations import rotations
from planner.studies.freight.week.schema import CHOOSING


class Use:
    """The containers on each train, and at each terminal in each period."""

    def __init__(self, week: Week, plan: Plan) -> None:
        self.journeys = [follow(week, week.demand[item.demand], item.moves) for item in plan.itineraries]
        self.trains, self.idles, self.handled, self.stored = (defaultdict[Any, float](float) for _ in range(4))
        self.trains.update(week.booked)
        for item, journey in zip(plan.itineraries, self.journeys, strict=True):
            for name in ("trains", "idles", "handled", "stored"):
                for key in getattr(journey, name):
                    getattr(self, name)[key] += item.containers


def evaluate(problem: Problem, plan: Plan) -> Evaluation:
    week, use = problem.week, Use(problem.week, plan)
    tables, trips = _tables(week, plan, use), list(zip(plan.itineraries, use.journeys, strict=True))
    train_cost = sum(row["cost"] for row in tables["trains"]) + sum(
        week.modes[s[2]]["idle_cost"] * n for s, n in plan.idle.items()
    )
    operating = train_cost + sum(item.containers * journey.cost for item, journey in trips)
    time_cost = sum(
        item.containers * journey.hours * week.value_of_time(week.demand[item.demand]) for item, journey in trips
    )
    hours, containers = (
        sum(item.containers * journey.hours for item, journey in trips),
        sum(row["containers"] for row in week.demand),
    )
    capacity, flow = (sum(row[name] for row in tables["trains"]) for name in ("capacity", "load"))
    by_road = [
        row["containers"] * (row["truck_cost"] + week.value_of_time(row) * row.get("truck_hours", 0))
        for row in week.demand
        if "truck_cost" in row
    ]
    indicators = {
        "rail_share": sum(item.containers for item, journey in trips if journey.trains) / (containers or 1),
        "operating_cost": operating,
        "mean_hours": hours / (containers or 1),
        "trains_needed": sum(row["duration"] for row in tables["rotations"]) // week.periods,
        "services": len(plan.trains),
        "idle_trains": sum(plan.idle.values()),
        "train_cost": train_cost,
        "time_cost": time_cost,
        "total_cost": operating + time_cost,
        "service_capacity": capacity,
        "service_flow": flow,
        "utilisation": flow / (capacity or 1),
        "handling": sum(use.handled.values()),
        "handling_periods": len(use.handled),
        "handling_periods_full": sum(
            load >= week.terminals[at[0]]["handling"] - TOLERANCE for at, load in use.handled.items()
        ),
        "inventory": sum(use.stored.values()),
        "transit_hours": hours,
        "all_by_road": sum(by_road) if len(by_road) == len(week.demand) else None,
        "saving": sum(by_road) - operating - time_cost if len(by_road) == len(week.demand) else None,
    } | avoided(week, plan, use.journeys)
    broken = [*_choice_rules(week, plan, use), *_train_rules(week, plan), *_container_rules(week, plan, use)]
    return Evaluation(float(operating + time_cost), indicators, tables, broken, list(problem.warnings()))


def _written(week: Week, move: Move) -> Row:
    if move.kind == "ride":
        row = week.paths[int(move.by)]
        return {"move": "ride", "path": row["id"], "mode": row["mode"], "depart": row["depart"]}
    return {"move": move.kind} | ({"terminal" if move.kind == "collect" else "mode": move.by} if move.by != "" else {})


def _tables(week: Week, plan: Plan, use: Use) -> Tables:
    trains = [
        {
            "path": row["id"],
            "name": week.train_name(train),
            "load": use.trains.get(train, 0.0),
            "capacity": week.modes[row["mode"]]["capacity"],
        }
        | {name: row[name] for name in ("mode", "from", "to", "depart", "cost")}
        | {"leaves": week.when(row["depart"] - 1), "arrives": week.when(row["depart"] - 1 + row["duration"])}
        for train in sorted(plan.trains, key=lambda train: (week.paths[train]["depart"], week.train_name(train)))
        for row in [week.paths[train]]
    ]
    idle = [
        {
            "terminal": spot[0],
            "name": week.terminals[spot[0]]["name"],
            "period": spot[1] + 1,
            "when": week.when(spot[1]),
            "mode": spot[2],
            "trains": trains,
            "load": use.idles.get(spot, 0.0),
        }
        for spot, trains in sorted(plan.idle.items())
    ]
    itineraries = [
        {"demand": item.demand + 1, "name": week.shipment_name(week.demand[item.demand]), "containers": item.containers}
        | {"route": "; ".join(journey.steps), "cost": journey.cost, "hours": journey.hours}
        | {"via": " → ".join(week.terminals[at]["name"] for at in week.calls(journey.trains)) or "No: by road"}
        | {"moves": [_written(week, move) for move in item.moves]}
        for item, journey in zip(plan.itineraries, use.journeys, strict=True)
    ]
    terminals = [
        {"id": name, "name": row["name"], "handled": sum(handled), "fullest": max(handled) / (row["handling"] or 1)}
        | {"stored": sum(use.stored.get((name, period), 0.0) for period in range(week.periods))}
        for name, row in week.terminals.items()
        for handled in [[use.handled.get((name, period), 0.0) for period in range(week.periods)]]
    ]
    return {
        "trains": trains,
        "rotations": rotations(week, plan),
        "idle": idle,
        "terminals": terminals,
        "itineraries": itineraries,
    }


def _at(week: Week, spot: tuple[Any, ...]) -> str:
    return f"{week.terminals[spot[0]]['name']}, {week.when(spot[1])}"


def _choice_rules(week: Week, plan: Plan, use: Use) -> Iterator[str]:
    """From the tables themselves, and not from what the methods were told."""
    if not is_on(CHOOSING, week.scenario.settings):
        return
    running = [week.paths[train] for train in plan.trains]
    for row in running:
        if row.get("choice") == "ban":
            yield f"Path {row['id']} is banned in mode {row['mode']}, and runs in it."
    kept = {row["id"] for row in running if row.get("choice") == "force"}
    for path in dict.fromkeys(row["id"] for row in week.paths if row.get("choice") == "force"):
        if path not in kept:
            yield f"Path {path} is forced, and no forced train runs on it."
    called = {row[end] for row in running for end in ("from", "to")}
    used = called | {at[0] for at, amount in (*plan.idle.items(), *use.handled.items()) if amount > TOLERANCE}
    for key, row in week.terminals.items():
        if row.get("choice") == "ban" and key in used:
            yield f"The terminal at {row['name']} is banned, and is used."
        if row.get("choice") == "force" and key not in called:
            yield f"The terminal at {row['name']} is forced, and no train calls there."


def _train_rules(week: Week, plan: Plan) -> Iterator[str]:
    leaving, arriving = (
        Counter(week.spots(train)[0] for train in plan.trains),
        Counter(week.spots(train)[1] for train in plan.trains),
    )
    leaving.update(plan.idle)
    arriving.update(
        {(terminal, (period + 1) % week.periods, mode): n for (terminal, period, mode), n in plan.idle.items()}
    )
    for spot in sorted(spot for spot in {*leaving, *arriving} if leaving[spot] != arriving[spot]):
        yield f"{_at(week, spot)} is not balanced in mode {spot[2]}: {arriving[spot]} arrive and {leaving[spot]} leave."
    on_tracks = Counter[tuple[str, int]]()
    for spot, trains in arriving.items():
        on_tracks[spot[:2]] += trains
    for at, trains in on_tracks.items():
        if trains > (tracks := week.terminals[at[0]]["tracks"]):
            yield f"{_at(week, at)} has {count(trains, 'train')} for {count(tracks, 'track')}."
    for path, trains in Counter(week.paths[train]["id"] for train in plan.trains).items():
        if trains > 1:
            yield f"Path {path} has {trains} trains."
    for train in week.booked.keys() - set(plan.trains):
        yield f"Path {week.paths[train]['id']} is booked in mode {week.paths[train]['mode']}, and does not run in it."


def _container_rules(week: Week, plan: Plan, use: Use) -> Iterator[str]:
    sent = defaultdict[Hashable, float](float)
    for item, journey in zip(plan.itineraries, use.journeys, strict=True):
        sent[item.demand] += item.containers
        if journey.fault:
            yield f"An itinerary of demand row {item.demand + 1} {journey.fault}."
    for rank, row in enumerate(week.demand):
        if abs(sent[rank] - row["containers"]) > TOLERANCE * (1 + row["containers"]):
            given, carried = number(row["containers"], 8), number(sent[rank], 8)
            yield f"Demand row {rank + 1} has {given} containers, and its itineraries {carried}."
    loads = [
        *(
            (
                f"Path {week.paths[t]['id']} carries",
                load,
                week.modes[week.paths[t]["mode"]]["capacity"] * (t in plan.trains),
            )
            for t, load in use.trains.items()
        ),
        *(
            (f"Idle trains at {_at(week, s)} hold", load, week.modes[s[2]]["capacity"] * plan.idle.get(s, 0))
            for s, load in use.idles.items()
        ),
        *((f"{_at(week, at)} handles", load, week.terminals[at[0]]["handling"]) for at, load in use.handled.items()),
        *((f"{_at(week, at)} stores", load, week.terminals[at[0]]["storage"]) for at, load in use.stored.items()),
    ]
    for words, load, limit in loads:
        if load > limit * (1 + 1e-9) + TOLERANCE:
            yield f"{words} {number(load, 8)} containers, and the limit is {number(limit, 8)}."
