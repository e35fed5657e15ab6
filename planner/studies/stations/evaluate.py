"""The scorer: builds the plan into the road graph, times every trip and checks every rule."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.special import expit

from planner.core.geometry import Floats, Ints
from planner.core.graphs import shortest_times
from planner.core.scenario.faults import Fault, InputError
from planner.core.scenario.tables import Row, read_rows
from planner.core.solving.run import TOLERANCE
from planner.core.solving.study import Evaluation
from planner.core.words import count, number, percent, quoted, suggestion
from planner.studies.stations.problem import LEAST_SAVING, Plan, Problem, Site
from planner.studies.stations.schema import NEW_STATIONS

_NOTICEABLE_MINUTES = 1e-6


@dataclass(frozen=True)
class Journeys:
    """The fastest route of each pair. Stations are numbered old first, and -1 stands for the road."""

    minutes: Floats
    boards: Ints
    alights: Ints
    access: Floats  # Minutes from each town to each station.


def journeys(problem: Problem, plan: Plan) -> Journeys:
    settings, demand, existing = problem.settings, problem.demand, problem.existing
    by_road = _drive_times(problem, plan) if plan else problem.minutes_by_road
    links = np.array([60 * problem.link_km(site) / settings.road_kmh for site in plan])
    access = np.hstack(
        [by_road[:, existing.place] + existing.access_minutes, by_road[:, len(problem.points) :] + links]
    )
    km = np.append(existing.km, [site.km for site in plan])
    minutes = by_road[demand.first, demand.towns[demand.second]]
    boards, alights = np.full(len(minutes), -1), np.full(len(minutes), -1)
    for last in range(len(km)):
        low, high = np.minimum(km, km[last]), np.maximum(km, km[last])
        stops = ((km > low[:, None]) & (km < high[:, None])).sum(axis=1)
        rides = 60 * (high - low) / settings.rail_kmh + settings.stop_minutes * stops
        rides[last] = np.inf
        arrivals = access + rides
        by_train = arrivals.min(axis=1)[demand.first] + access[demand.second, last]
        faster = by_train < minutes - LEAST_SAVING
        boards[faster], alights[faster] = arrivals.argmin(axis=1)[demand.first[faster]], last
        minutes = np.minimum(minutes, by_train)
    return Journeys(minutes, boards, alights, access)


def _drive_times(problem: Problem, plan: Plan) -> Floats:
    """From each town to each place, and then to each new junction."""
    roads, places = problem.roads, len(problem.points)
    ends, minutes = [], []
    cut = sorted({site.road for site in plan})
    for road in cut:
        junctions = sorted((site.share, places + rank) for rank, site in enumerate(plan) if site.road == road)
        whole = roads.minutes[road] + problem.settings.junction_minutes * len(junctions)
        for before, after in pairwise([(0.0, roads.ends[road, 0]), *junctions, (1.0, roads.ends[road, 1])]):
            ends.append((before[1], after[1]))
            minutes.append(whole * (after[0] - before[0]))
    all_ends = np.vstack([np.delete(roads.ends, cut, axis=0), ends])
    all_minutes = np.append(np.delete(roads.minutes, cut), minutes)
    return shortest_times(places + len(plan), all_ends, all_minutes, problem.demand.towns)


def _totals(problem: Problem, found: Journeys) -> dict[str, float]:
    settings, trips = problem.settings, problem.demand.trips
    saving = problem.pair_minutes_by_road - found.minutes
    return {
        "travel_time": float(trips @ found.minutes),
        "ridership": float(trips @ expit(settings.logit_slope * saving - np.log(settings.logit_scale))),
        "winners": float(trips[saving > LEAST_SAVING].sum()),
        "train_trips": float(trips[found.boards >= 0].sum()),
    }


def evaluate(problem: Problem, plan: Plan) -> Evaluation:
    plan = tuple(sorted(plan))
    today = journeys(problem, ())
    built = journeys(problem, plan) if plan else today
    before, after = _totals(problem, today), _totals(problem, built)
    trips, saved = problem.demand.trips, today.minutes - built.minutes
    stations = [_station_row(problem, site, len(problem.existing.km) + rank, built) for rank, site in enumerate(plan)]
    cost = float(sum(row["cost"] for row in stations))
    indicators = {
        "cost": cost,
        "new_stations": len(plan),
        "link_km": float(sum(row["link_km"] for row in stations)),
        "trips": float(trips.sum()),
        "hours_saved": float(trips @ saved) / 60,
        "trips_better_off": float(trips[saved > _NOTICEABLE_MINUTES].sum()),
        "trips_worse_off": float(trips[saved < -_NOTICEABLE_MINUTES].sum()),
        **after,
        **{f"{name}_before": value for name, value in before.items()},
    }
    goal = problem.settings.objective
    return Evaluation(
        objective=after[goal],
        indicators=indicators,
        tables={"stations": stations, "towns": _town_rows(problem, saved)},
        broken_rules=list(_broken_rules(problem, plan, cost)),
        warnings=list(_worse_than_nothing(problem, before, after)),
    )


def _station_row(problem: Problem, site: Site, station: int, built: Journeys) -> Row:
    (x, y), (junction_x, junction_y) = problem.space.to_xy(
        np.array([problem.rail.at(site.km), problem.junction(site)])
    ).tolist()
    link_km = problem.link_km(site)
    return {
        "near": problem.names[problem.demand.towns[built.access[:, station].argmin()]],
        "km": float(site.km),
        "road": problem.roads.ids[site.road],
        "road_share": float(site.share),
        "x": x,
        "y": y,
        "junction_x": junction_x,
        "junction_y": junction_y,
        "link_km": link_km,
        "cost": problem.cost(1, link_km),
        "trips": float(problem.demand.trips[(built.boards == station) | (built.alights == station)].sum()),
        "pinned": _is_among(site.km, problem.pins),
    }


def _town_rows(problem: Problem, saved: Floats) -> list[Row]:
    demand, places = problem.demand, problem.scenario.tables["places"]
    trips, minutes = (
        np.bincount(demand.first, values, len(demand.towns))
        + np.bincount(demand.second, values * (demand.first != demand.second), len(demand.towns))
        for values in (demand.trips, demand.trips * saved)
    )
    return [
        {
            "place": places[place]["id"],
            "name": places[place]["name"],
            "population": places[place]["population"],
            "trips": town_trips,
            "minutes_saved": town_minutes / town_trips if town_trips else 0.0,
            "hours_saved": town_minutes / 60,
        }
        for place, town_trips, town_minutes in zip(demand.towns, trips.tolist(), minutes.tolist(), strict=True)
    ]


def _is_among(km: float, positions: list[float]) -> bool:
    return any(abs(km - position) <= TOLERANCE for position in positions)


def _broken_rules(problem: Problem, plan: Plan, cost: float) -> Iterator[str]:
    settings = problem.settings
    if settings.new_stations not in (None, len(plan)):
        yield f"The plan has {count(len(plan), 'new station')}, and the scenario asks for {settings.new_stations}."
    if cost > settings.budget + TOLERANCE:
        budget = number(settings.budget, 8)
        yield f"The plan costs {number(cost, 8)} {settings.money_unit}, over the budget of {budget}."
    for pin in problem.pins:
        if not _is_among(pin, [site.km for site in plan]):
            yield f"The plan has no station at km {pin:g}, where one is pinned."
    for rank, site in enumerate(plan):
        station = f"The station at km {number(site.km, 6)}"
        if not -TOLERANCE <= site.km <= problem.rail.length + TOLERANCE:
            yield f"{station} is off the line, which runs from km 0 to {number(problem.rail.length, 6)}."
        for stretch in problem.forbidden:
            if stretch.from_km + TOLERANCE < site.km < stretch.to_km - TOLERANCE:
                yield f"{station} is in the forbidden stretch from km {stretch.from_km:g} to {stretch.to_km:g}."
        for other in [*problem.existing.km, *(earlier.km for earlier in plan[:rank])]:
            if abs(site.km - other) < problem.spacing - TOLERANCE:
                gap = f"{number(abs(site.km - other), 6)} km from the one at km {number(other, 6)}"
                yield f"{station} is {gap}, under the least spacing of {problem.spacing:g} km."
        if settings.sites_only and not _is_among(site.km, problem.sites + problem.pins):
            yield f"{station} is not at a listed site."
        if site.road not in problem.roads.allowed:
            yield f"{station} joins the road {quoted(problem.roads.ids[site.road])}, where junctions are banned."


def _worse_than_nothing(problem: Problem, before: dict[str, float], after: dict[str, float]) -> Iterator[str]:
    effects = {
        "travel_time": "travel time rises",
        "ridership": "ridership falls",
        "winners": "the trips faster than by road fall",
    }
    for goal, effect in effects.items():
        change = (after[goal] - before[goal]) / max(before[goal], 1e-12)
        if change * (1 if goal == "travel_time" else -1) > 1e-9:
            verdict = "This plan is" if goal == problem.settings.objective else "By another measure this plan is"
            yield f"{verdict} worse than building nothing: {effect} by {percent(abs(change))}."


def read_plan(problem: Problem, tables: Mapping[str, Any]) -> Plan:
    if "stations" not in tables:
        mend = "Add it, with the columns km, road and road_share. An empty one builds nothing"
        raise InputError(Fault('the plan has no table "stations"', mend))
    faults: list[Fault] = []
    rows = read_rows(NEW_STATIONS, tables["stations"], faults)
    numbers = {road: index for index, road in enumerate(problem.roads.ids)}
    for index, row in enumerate(rows):
        if "road" in row and row["road"] not in numbers:
            mend = suggestion(row["road"], numbers, "Give the id of one of the scenario's roads")
            faults.append(NEW_STATIONS.fault(index, row, f"there is no road {quoted(row['road'])}", mend))
        if not -TOLERANCE <= row.get("road_share", 0) <= 1 + TOLERANCE:
            faults.append(NEW_STATIONS.fault(index, row, f"road_share is {row['road_share']:g}", "Give 0 to 1"))
    if faults:
        raise InputError(faults)
    return tuple(Site(row["km"], numbers[row["road"]], min(max(row["road_share"], 0.0), 1.0)) for row in rows)
