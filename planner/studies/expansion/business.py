"""A plan's years and parts, for its business case."""

from typing import Any

import numpy as np

from planner.core.forecast.business import Business, Yearly
from planner.core.forecast.market import indicators_of
from planner.core.scenario.scenario import Scenario
from planner.core.scenario.tables import Tables
from planner.studies.expansion import rules
from planner.studies.expansion.edit import own_plan
from planner.studies.expansion.problem import NEVER, Plan, Problem
from planner.studies.expansion.travel import travel


def _yearly(problem: Problem, plan: Plan) -> Yearly:
    logit, last, today = problem.logit, problem.last, travel(problem, problem.links.existing)
    gains, is_new = np.zeros((2, last + problem.settings.periods_after + 1)), (plan.links > 0) & (plan.links < NEVER)
    for period in np.unique(plan.links[is_new]).tolist():
        year = travel(problem, plan.links <= period)
        assert logit and today.market and year.market
        gains[0, period:] = indicators_of(logit, today.market, year.market)["hours_saved"]
        gains[1, period:] = year.passenger_km - today.passenger_km
    opened = np.bincount(plan.links[is_new], problem.km[is_new], last + 1)
    spending, built, opened = (
        np.pad(values[1:], (0, problem.settings.periods_after)).astype(float)
        for values in (rules.spending(problem, plan) / problem.calendar.prices, opened @ problem.paid_in, opened)
    )
    return Yearly(spending, built, opened.cumsum(), gains[0, 1:], gains[1, 1:])


def _parts(problem: Problem, plan: Plan) -> list[tuple[str, Plan]]:
    """A link goes with the stations that only it needs."""
    parts, first_links = [], problem.with_first_links(plan.links).stations
    for link in np.flatnonzero((plan.links > 0) & (plan.links < NEVER)).tolist():
        rest = problem.with_first_links(np.where(np.arange(len(plan.links)) == link, NEVER, plan.links))
        stations = np.where(rest.stations == first_links, plan.stations, rest.stations)
        parts.append((problem.link_name(link), Plan(stations, rest.links)))
    return parts


def _as_if(scenario: Scenario, dearer: float, busier: float) -> dict[str, Any]:
    settings = scenario.settings
    years = [
        row | {name: row[name] / dearer for name in row.keys() & {"spend_min", "spend_max"}}
        for row in scenario.tables.get("years", [])
    ]
    weights = {
        "cost_weight": min(settings["cost_weight"] * dearer, 1000),
        "value_of_time": settings["value_of_time"] * busier,
    }
    return {"budget": settings["budget"] / dearer, **weights} | ({"years": years} if years else {})


def _narrowed(scenario: Scenario, plan: Tables) -> Scenario:
    """Without the other candidates, whose courses would be laid again for each price."""
    used = {frozenset((row["from"], row["to"])): row for row in plan["links"]}
    rows = [row for row in scenario.tables.get("links", []) if frozenset((row["from"], row["to"])) in used]
    plain = [{"from": row["from"], "to": row["to"]} for row in used.values() if row["period"]]
    return scenario.replace(links=rows + plain) if plain else scenario


def _own_plan(scenario: Scenario) -> Tables | None:
    return own_plan.as_tables(scenario, rows) if (rows := scenario.tables.get("own_plan")) else None


BUSINESS: Business[Problem, Plan] = Business(
    _yearly,
    _parts,
    upkeep="upkeep_per_km",
    price_index=lambda scenario: {
        row["period"]: row["price_index"] for row in scenario.tables.get("years", []) if "price_index" in row
    },
    as_if=_as_if,
    narrowed=_narrowed,
    own_plan=_own_plan,
)
