"""Strings a plan's trains into round trips."""

from collections import defaultdict
from collections.abc import Iterator

from planner.core.scenario.tables import Row
from planner.studies.freight.week.model import Plan, Spot, Week

Leg = tuple[Spot, Spot, int | None]  # From, to, and the train path unless it idles.


def _round_trips(legs: list[Leg]) -> Iterator[list[Leg]]:
    """Each closes as soon as it comes to where it has been. Legs that balance leave none over."""
    leaving: dict[Spot, list[Leg]] = defaultdict(list)
    for leg in reversed(legs):
        leaving[leg[0]].append(leg)
    for start, _, _ in legs:
        trail, at = list[Leg](), start
        while leaving[at]:
            trail.append(leaving[at].pop())
            at = trail[-1][1]
            if (back := next((rank for rank, leg in enumerate(trail) if leg[0] == at), None)) is not None:
                yield trail[back:]
                del trail[back:]


def rotations(week: Week, plan: Plan) -> list[Row]:
    legs: list[Leg] = [(*week.spots(train), train) for train in plan.trains]
    legs += [
        (spot, (spot[0], (spot[1] + 1) % week.periods, spot[2]), None)
        for spot, trains in plan.idle.items()
        for _ in range(trains)
    ]
    rows: list[Row] = []
    for number, trip in enumerate(
        sorted(_round_trips(legs), key=lambda trip: -sum(leg[2] is not None for leg in trip)), 1
    ):
        first = min(range(len(trip)), key=lambda rank: trip[rank][0][1])
        durations = [
            1 if train is None else week.paths[train]["duration"] for _, _, train in trip[first:] + trip[:first]
        ]
        clock = trip[first][0][1]
        for (start, end, train), duration in zip(trip[first:] + trip[:first], durations, strict=True):
            name = f"Idles at {week.terminals[start[0]]['name']}" if train is None else week.train_name(train)
            rows.append(
                {"rotation": number, "weeks": sum(durations) // week.periods, "mode": start[2], "name": name}
                | {"leaves": week.when(clock), "arrives": week.when(clock + duration)}
                | {"path": None if train is None else week.paths[train]["id"], "from": start[0], "to": end[0]}
                | {"depart": clock + 1, "duration": duration}
            )
            clock += duration
    return rows
