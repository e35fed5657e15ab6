"""The trips between cities: as they are given, or estimated from populations."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from planner.core.forecast.schema import is_forecast
from planner.core.geometry import Floats, Ints
from planner.core.scenario.scenario import Scenario


@dataclass(frozen=True)
class Demand:
    """One-way rows between different cities."""

    origins: Ints
    destinations: Ints
    trips: Floats
    other_minutes: Floats


def gravity(people: Floats, straight: Floats, settings: Mapping[str, Any]) -> Floats:
    """From each city to each other one, in order."""
    pull = np.outer(people, people ** (1 + settings["gravity_population_exponent"]))
    trips = settings["gravity_scale"] * pull / np.maximum(straight, 1e-3) ** settings["gravity_distance_exponent"]
    return np.asarray(trips[~np.eye(len(people), dtype=bool)])


def demand_of(scenario: Scenario, people: Floats, straight: Floats) -> Demand:
    settings, given = scenario.settings, scenario.tables.get("demand")
    by_road = 60 * straight * settings["road_detour"] / settings["road_kmh"]
    if not given:
        origins, destinations = np.nonzero(~np.eye(len(people), dtype=bool))
        return Demand(origins, destinations, gravity(people, straight, settings), by_road[origins, destinations])
    numbers = {row["id"]: index for index, row in enumerate(scenario.tables["cities"])}
    rows = [row for row in given if row["from"] != row["to"]]
    origins, destinations = (np.array([numbers[row[end]] for row in rows], np.int64) for end in ("from", "to"))
    minutes = by_road[origins, destinations]
    if is_forecast(scenario):
        minutes = np.array([row.get("other_minutes", usual) for row, usual in zip(rows, minutes, strict=True)], float)
    return Demand(origins, destinations, np.array([row["trips"] for row in rows], float), minutes)
