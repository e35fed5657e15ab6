"""What a plan rests on that its reader would not guess: borders, cities with no railway, and the countries' budgets."""

from collections.abc import Iterable, Iterator

from planner.core.forecast.schema import is_forecast
from planner.core.scenario.scenario import Scenario
from planner.core.scenario.tables import Row
from planner.core.solving.result import Result
from planner.core.words import listing, number
from planner.studies.expansion.countries import countries_of

_MOST, _MANY = 0.5, 0.1  # Of the new riders.


def _share_of_new_riders(flows: Iterable[Row], result: Result) -> float:
    won = result.indicators["riders"] - result.indicators["riders_before"]
    return float(sum(row["riders"] - row["riders_before"] for row in flows) / won) if won > 0 else 0.0


def _of_borders(scenario: Scenario, result: Result) -> Iterator[str]:
    country = {row["id"]: row.get("country") for row in scenario.tables["cities"]}

    def abroad(rows: Iterable[Row]) -> list[Row]:
        return [row for row in rows if len({country.get(row.get(end)) for end in ("from", "to")} - {None}) > 1]

    is_counted = bool(abroad(scenario.tables.get("observed", [])))
    if not is_counted and _share_of_new_riders(abroad(result.tables["flows"]), result) > _MOST:
        yield "Most new riders cross a border, and no count here checks such trips."


def _of_cities_with_no_railway(scenario: Scenario, result: Result) -> Iterator[str]:
    """The bundled track has gaps, and a line to such a city wins far too many riders."""
    if not (slow := scenario.tables.get("slow_links")):
        return
    today = [*slow, *(row for row in result.tables["links"] if not row["period"])]
    served = {row[end] for row in today for end in ("from", "to")}
    without = {row["id"]: row["name"] for row in scenario.tables["cities"] if row["id"] not in served}
    flows = [row for row in result.tables["flows"] if row["riders"] and {row["from"], row["to"]} & without.keys()]
    if _share_of_new_riders(flows, result) > _MANY:
        names = dict.fromkeys(without[row[end]] for row in flows for end in ("from", "to") if row[end] in without)
        yield f"The scenario has no railway today at {listing(names, most=4)}."
        yield "If trains do run there, the gain is overrated."


def _of_budgets(scenario: Scenario) -> Iterator[str]:
    if not scenario.tables.get("budgets"):
        return
    if scenario.settings["pooled"]:
        yield "The budget is pooled, so the countries' own budgets are not used."
        return
    countries, whole, unit = countries_of(scenario), scenario.settings["budget"], scenario.settings["money_unit"]
    if number(total := float(countries.shares.sum())) != number(whole):
        limit = f"the whole budget of {number(whole)} still holds" if total > whole else "no more can be spent"
        yield f"The countries' budgets add up to {number(total)} {unit}, {'but' if total > whole else 'so'} {limit}."
    if without := [name for name, own in zip(countries.names, countries.shares, strict=True) if not own]:
        yield f"No money is given to {listing(without, most=3)}."


def cautions(scenario: Scenario, result: Result) -> list[str]:
    found = list(_of_budgets(scenario))
    if is_forecast(scenario):
        found += _of_cities_with_no_railway(scenario, result)
        found += _of_borders(scenario, result) if scenario.settings["pair_constants"] else ()
    return found
