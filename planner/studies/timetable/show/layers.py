"""What the map of a Timetable plan shows."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from planner.core.scenario.scenario import Scenario
from planner.core.showing import layers as look
from planner.core.showing.layers import Feature, Layer, MapView, Style
from planner.core.solving.result import Result
from planner.core.words import large, signed
from planner.studies.timetable.evaluate import read_plan
from planner.studies.timetable.problem import Plan, Problem, build

_MOST_INTERCHANGES = 600
_NOTICED_MINUTES, _TOGETHER_DEGREES = 0.1, 0.005


def interchanges(problem: Problem, result: Result) -> dict[int, list[int]]:
    """The numbers of the transfers at each station. The busiest come first, of both."""
    stops, rows, found = problem.service.feed.stops, result.tables["transfers"], dict[int, list[int]]()
    index, namesakes = {stop: rank for rank, stop in enumerate(stops.ids)}, dict[str, list[int]]()

    @cache
    def station_of(stop: int) -> int:
        """Platforms with no parent are one station if they share a name and lie together."""
        own = int(stops.station[stop]) if np.isfinite(stops.xy[stops.station[stop]]).all() else stop
        if not np.isfinite(stops.xy[own]).all():
            own = int(np.argmax((stops.station == own) & np.isfinite(stops.xy).all(axis=1)))
        others = namesakes.setdefault(stops.names[own].casefold(), [])
        others.append(own)
        return next(other for other in others if abs(stops.xy[other] - stops.xy[own]).max() < _TOGETHER_DEGREES)

    for rank in sorted(range(len(rows)), key=lambda rank: -rows[rank]["passengers"]):
        found.setdefault(station_of(index[rows[rank]["from_stop"]]), []).append(rank)
    return dict(sorted(found.items(), key=lambda item: -sum(rows[rank]["passengers"] for rank in item[1])))


def draw(scenario: Scenario, result: Result | None) -> MapView:
    problem = build(scenario)
    service, has_plan = problem.service, bool(result and "shifts" in result.tables)
    layers = list(_routes(problem, read_plan(problem, result.tables) if result and has_plan else problem.unshifted))
    layers += _interchanges(problem, result) if result and has_plan else ()
    extent = service.feed.stops.xy[np.unique(np.concatenate(list(service.courses.values())))]
    notes = ["Larger marks have more passengers."] * has_plan
    return MapView(layers, extent, False, str(scenario.about.get("credits", "")), notes)


def _routes(problem: Problem, plan: Plan) -> Iterator[Layer]:
    service, feed, groups = problem.service, problem.service.feed, list[list[Feature]]([[], [], []])
    running = np.unique(service.trip_lines[service.running]).tolist()
    for route, line in {line // 2: line for line in reversed(running)}.items():
        own = [other for other in (2 * route, 2 * route + 1) if other in service.courses]
        name, moves = feed.routes.names[route], bool(plan[own].any())
        shifts = " and ".join(dict.fromkeys(f"{signed(int(plan[other]))} min" for other in own))
        tooltip = [
            f"Route {name}",
            *(f"{service.name(other)}: {signed(int(plan[other]))} min" for other in own if moves),
        ]
        facts = {"route": feed.routes.ids[route]} | {f"minutes_{other % 2}": int(plan[other]) for other in own}
        feature = Feature(
            feed.stops.xy[service.courses[line]], tooltip, part=tooltip[0] * moves, variant=shifts * moves, facts=facts
        )
        groups[2 if moves else int(problem.is_fixed[line])].append(feature)
    thin = 0.5 if len(running) > 300 else 1
    yield Layer("Route, as today", Style("line", look.FAINT, 1.4 * thin), groups[0], kind="other_routes")
    yield Layer("Fixed route", Style("line", look.EXISTING, 3.5 * thin), groups[1], kind="fixed_routes")
    yield Layer("Shifted route", Style("line", look.ACCENT, 1.5 * thin), groups[2], kind="shifted_routes")


def _interchanges(problem: Problem, result: Result) -> Iterator[Layer]:
    stops, rows, groups = problem.service.feed.stops, result.tables["transfers"], list[list[Feature]]([[], [], []])
    busiest, found = 0.0, list(interchanges(problem, result).items())[:_MOST_INTERCHANGES]
    for station, ranks in found:
        people, hours = (sum(rows[rank][name] for rank in ranks) for name in ("passengers", "hours_saved"))
        busiest, change = busiest or people or 1, -60 * hours / (people or 1)
        weight, spot = (people / busiest) ** 0.5, stops.xy[[station]]
        tooltip = [
            stops.names[station],
            f"{large(round(people))} passengers change",
            f"Mean wait: {signed(round(change, 1))} min",
        ]
        size, facts = (7 + 17 * weight) * (0.7 if len(found) > 100 else 1), {"passengers": people, "hours_saved": hours}
        feature = Feature(spot, tooltip, stops.names[station], 3 * weight, size, str(station), facts=facts)
        groups[0 if abs(change) < _NOTICED_MINUTES else 1 if change < 0 else 2].append(feature)
    yield Layer("Waits as today", Style("circle", look.UNCHANGED, 10, look.EXISTING), groups[0], kind="interchanges")
    yield Layer("Shorter waits", Style("circle", look.GAIN, 12), groups[1], kind="interchanges")
    yield Layer("Longer waits", Style("up", look.LOSS, 12, look.INK), groups[2], kind="interchanges")
