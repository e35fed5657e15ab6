"""A budget for each country. A country pays for its stations, and for half of each link that crosses its border."""

from dataclasses import dataclass

import numpy as np

from planner.atlas.countries import name_of
from planner.core.geometry import Floats, Ints
from planner.core.scenario.scenario import Scenario


@dataclass(frozen=True)
class Countries:
    names: list[str]
    of_city: Ints
    shares: Floats  # Of the budget, whether or not they bind.


def countries_of(scenario: Scenario) -> Countries:
    """Without the table `budgets`, a country's share of the budget is its share of the cities' people."""
    cities, rows = scenario.tables["cities"], scenario.tables.get("budgets", [])
    names, of_city = np.unique([name_of(str(row.get("country", ""))) for row in cities], return_inverse=True)
    if scenario.settings["pooled"] or not rows:
        people = np.bincount(of_city, [row.get("population", 0) for row in cities])
        return Countries(
            names.tolist(), of_city.astype(np.int64), scenario.settings["budget"] * people / (people.sum() or 1)
        )
    given = {name_of(row["country"]).casefold(): row["budget"] for row in rows}
    return Countries(
        names.tolist(), of_city.astype(np.int64), np.array([given.get(name.casefold(), 0.0) for name in names])
    )
