"""Faults that span rows or tables. A row may lack any cell: its own fault is reported elsewhere."""

from collections.abc import Iterator

from planner.atlas.countries import name_of
from planner.core.forecast import business, rivals_schema
from planner.core.forecast import schema as forecast
from planner.core.geometry import joined, line_parts
from planner.core.scenario import schemes
from planner.core.scenario.faults import Fault
from planner.core.scenario.scenario import Scenario
from planner.core.scenario.tables import Row, lacks_people
from planner.core.words import listing, quoted, suggestion
from planner.studies.expansion.link_lines import is_on_the_terrain
from planner.studies.expansion.periods import is_appraised
from planner.studies.expansion.problem import year_name
from planner.studies.expansion.schema import BUDGETS, CITIES, LINKS, SLOW_LINKS, STOPPING, YEARS

MOST_CITIES = 500
_LIKE_A_YEAR = 1000


def check(scenario: Scenario) -> Iterator[Fault]:
    cities = scenario.tables.get("cities", [])
    if len(cities) > MOST_CITIES:
        yield Fault(f"it has {len(cities):,} rows, and the limit is {MOST_CITIES}", "Merge small cities", "cities")
    yield from forecast.check(scenario)
    yield from business.check(scenario)
    yield from schemes.check(scenario, STOPPING)
    yield from rivals_schema.check(scenario)
    yield from _slow_links_join_two_cities(scenario)
    yield from _prices_stay_countable(scenario)
    yield from () if scenario.settings["pooled"] else _budgets_have_countries(scenario)
    yield from _cities_stand_apart(scenario)
    yield from _people_can_be_counted(scenario)
    yield from _choices_can_apply(scenario)
    yield from _links_join_two_cities(scenario)
    yield from _years_are_in_the_plan(scenario)
    yield from _a_link_can_be_built_in_time(scenario)
    yield from _the_appraisal_has_years_of_travel(scenario)
    if is_on_the_terrain(scenario):
        from planner.studies.expansion.ground import checks  # SciPy's images are slow to load.

        yield from _courses_are_in_one_piece(scenario)
        yield from checks.check(scenario)


def _budgets_have_countries(scenario: Scenario) -> Iterator[Fault]:
    cities, seen = scenario.tables.get("cities", []), set[str]()
    if without := [str(row.get("id")) for row in cities if "country" not in row]:
        problem = f"the budgets are not pooled, and no country is given for {listing(without, most=3)}"
        yield Fault(problem, "Give every city its country, or pool the budgets", "cities")
        return
    known = {name.casefold(): name for name in (name_of(str(row["country"])) for row in cities)}
    for index, row in enumerate(scenario.tables.get(BUDGETS.name, [])):
        if (name := name_of(row.get("country", ""))) and name.casefold() not in known:
            yield BUDGETS.fault(index, row, f"no city is in {quoted(name)}", suggestion(name, known.values()))
        elif name and name.casefold() in seen:
            yield BUDGETS.fault(index, row, f"{quoted(name)} has an earlier row", "Keep one")
        seen.add(name.casefold())


def _the_appraisal_has_years_of_travel(scenario: Scenario) -> Iterator[Fault]:
    if is_appraised(scenario) and scenario.settings["operation"] == "final":
        problem = "full_appraisal counts travel in every year, but operation counts it only once"
        yield Fault(problem, "Count travel every year, or switch full_appraisal off", "settings")
    if is_appraised(scenario) and not scenario.settings["periods_after"]:
        problem = "periods_after is 0, so under full_appraisal the last lines would never run"
        yield Fault(problem, "Count at least one year afterwards", "settings")


def _a_link_can_be_built_in_time(scenario: Scenario) -> Iterator[Fault]:
    if (takes := scenario.settings["build_periods"]) > (last := scenario.settings["periods"]):
        problem = f"build_periods is {takes} and periods is {last}, so no link could open in time"
        yield Fault(problem, f"Allow {takes} years of building or more, or let a link take {last} at most", "settings")


def _courses_are_in_one_piece(scenario: Scenario) -> Iterator[Fault]:
    for table in (LINKS, *[SLOW_LINKS] * forecast.is_forecast(scenario)):
        for index, row in enumerate(scenario.tables.get(table.name, [])):
            pieces = joined(line_parts(row["geometry"])) if "geometry" in row else [None]
            if len(pieces) != 1 or (pieces[0] is not None and (pieces[0] == pieces[0][0]).all()):
                problem = (
                    "its geometry is in pieces that do not meet"
                    if len(pieces) > 1
                    else "its geometry is a single point"
                )
                yield table.fault(index, row, problem, "Draw it as one line, or leave it blank")


def _prices_stay_countable(scenario: Scenario) -> Iterator[Fault]:
    settings = scenario.settings
    years = settings["periods"] + (settings["periods_after"] if settings["operation"] == "yearly" else 0)
    growth = (1 + settings["inflation"]) / (1 + settings["discount_rate"])
    if max(growth**years, (1 + settings["inflation"]) ** settings["periods"]) > 1e6:
        problem = f"with this inflation and discount rate, costs grow over a millionfold in {years} years"
        yield Fault(problem, "Give each as a share, such as 0.02 for 2%", "settings")


def _cities_stand_apart(scenario: Scenario) -> Iterator[Fault]:
    first_at: dict[tuple[float, float], Row] = {}
    for index, row in enumerate(scenario.tables.get("cities", [])):
        if "x" in row and "y" in row and (first := first_at.setdefault((row["x"], row["y"]), row)) is not row:
            problem = f"it is at the same point as {quoted(first.get('name'))}"
            yield CITIES.fault(index, row, problem, "Move it, or merge the two")


def _people_can_be_counted(scenario: Scenario) -> Iterator[Fault]:
    needed = {"residents" if scenario.tables.get("residents") else "cities": "coverage cannot be measured"}
    for table, why in (needed | ({} if scenario.tables.get("demand") else {"cities": "nobody travels"})).items():
        rows = scenario.tables.get(table, [])
        if rows and all(row.get("population") == 0 for row in rows):
            yield lacks_people(table, rows, f"it has no populations, so {why}")


def _choices_can_apply(scenario: Scenario) -> Iterator[Fault]:
    last = scenario.settings["periods"]
    for table in (CITIES, LINKS):
        for index, row in enumerate(scenario.tables.get(table.name, [])):
            if row.get("existing") and (row.get("choice") == "ban" or "period" in row):
                yield table.fault(index, row, "it exists, so it cannot be banned or dated", "Clear one of the two")
            elif row.get("period", 0) > last:
                dated, ends = year_name(scenario, row["period"]), year_name(scenario, last)
                problem = f"it is dated in {dated}, and building ends in {ends}"
                yield table.fault(index, row, problem, "Give it an earlier period, counted from 1, or allow more years")
            elif table is CITIES and row.get("open_by", 0) > max(_LIKE_A_YEAR, last):
                problem = f"open_by is {row['open_by']}, which looks like a year"
                yield table.fault(index, row, problem, "Give a period, counted from 1")
            elif table is CITIES and row.get("open_by") == 0 and not row.get("existing"):
                yield table.fault(
                    index, row, "open_by is 0, but it has no station", "Give 1 or more, or leave it blank"
                )


def _links_join_two_cities(scenario: Scenario) -> Iterator[Fault]:
    unopened = {row.get("id") for row in scenario.tables.get("cities", []) if row.get("existing") is False}
    first_of: dict[frozenset[str], tuple[int, Row]] = {}
    for index, row in enumerate(scenario.tables.get("links", [])):
        if "from" not in row or "to" not in row:
            continue
        if row["from"] == row["to"]:
            yield LINKS.fault(index, row, f"it joins {quoted(row['from'])} to itself", "Correct it, or remove it")
        for city in (row[end] for end in ("from", "to") if row.get("existing") and row[end] in unopened):
            mend = "Mark the city as existing, or the link as not"
            yield LINKS.fault(index, row, f"it exists, but {quoted(city)} has no station", mend)
        if row.get("being_built") is True and scenario.settings["lines_being_built"] and not row.get("existing"):
            problem = "it is being built, so it belongs to the do-minimum, but it is not marked as existing"
            yield LINKS.fault(index, row, problem, "Mark it as existing too, or as not being built")
        earlier, twin = first_of.setdefault(frozenset((row["from"], row["to"])), (index, row))
        for column in ("km", "cost_per_km", "period", *["minutes"] * forecast.is_forecast(scenario)):
            if column in row and twin.get(column, row[column]) != row[column]:
                problem = f"row {earlier + 1} joins the same cities, with another {column}"
                yield LINKS.fault(index, row, problem, "Links run both ways: keep one row")


def _slow_links_join_two_cities(scenario: Scenario) -> Iterator[Fault]:
    for index, row in enumerate(scenario.tables.get("slow_links", []) if forecast.is_forecast(scenario) else []):
        if "from" in row and row["from"] == row.get("to"):
            yield SLOW_LINKS.fault(index, row, f"it joins {quoted(row['from'])} to itself", "Correct it, or remove it")


def _years_are_in_the_plan(scenario: Scenario) -> Iterator[Fault]:
    last, seen = scenario.settings["periods"], set[int | None]()
    for index, row in enumerate(scenario.tables.get("years", [])):
        period = row.get("period")
        if period in seen - {None}:
            yield YEARS.fault(index, row, f"period {period} has an earlier row too", "Merge the two")
        elif period and period > last and row.keys() & {"coverage", "spend_min", "spend_max"}:
            yield YEARS.fault(index, row, f"period {period} is after the last, {last}", "Remove it, or add periods")
        seen.add(period)
