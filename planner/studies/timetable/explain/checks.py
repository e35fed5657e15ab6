"""What a Timetable scenario must hold beyond its schema."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from planner.core.scenario.faults import Fault
from planner.core.scenario.feed import FEED_TABLE, Feed, date_of, day_of, seconds_of
from planner.core.scenario.ids import IdFinder
from planner.core.scenario.references import with_ids
from planner.core.scenario.scenario import Scenario
from planner.core.scenario.tables import Table
from planner.core.words import listing, quoted, suggestion
from planner.studies.timetable.days import busiest_day, days_by_part, runs_by_day
from planner.studies.timetable.schema import OWN_SHIFTS, TRANSFERS

_MOST_SUGGESTIONS = 30


def check(scenario: Scenario) -> Iterator[Fault]:
    settings, feed = scenario.settings, scenario._feed
    if settings["end"] and seconds_of(settings["end"]) <= seconds_of(settings["start"]):
        problem = f"end ({settings['end']}) is not after start ({settings['start']})"
        yield Fault(problem, "After midnight, count on from 24:00", "settings")
    if feed:
        yield from _has_service(feed, settings["date"])
        yield from _ids_are_known(scenario, feed)


def _has_service(feed: Feed, date: str | None) -> Iterator[Fault]:
    days, _ = runs_by_day(feed)
    if not len(days):
        yield Fault("no trip runs on any day", "Check the service_id of trips.txt against the calendar", FEED_TABLE)
    elif date and day_of(date) not in days:
        stretches = np.split(days, np.flatnonzero(np.diff(days) > 1) + 1)
        nearest = sorted(stretches, key=lambda part: np.abs(part - day_of(date)).min())[:4]
        dates = sorted(" to ".join(dict.fromkeys(map(date_of, part[[0, -1]]))) for part in nearest)
        busiest = date_of(busiest_day(feed))
        whole = f" In all it runs from {date_of(days[0])} to {date_of(days[-1])}." * (len(stretches) > 4)
        mend = f"The nearest dates that have some are {listing(dates)}.{whole} The busiest is {busiest}"
        yield Fault(f"the feed has no service on {date}", mend, "settings")
    elif len(feed.parts) > 1:
        yield from _feeds_overlap(feed, date)


def _feeds_overlap(feed: Feed, date: str | None) -> Iterator[Fault]:
    """Outside its dates a feed would seem to run nothing, and every change to it would be missed."""
    spans = {part.name: days for part, days in zip(feed.parts, days_by_part(feed), strict=True) if len(days)}
    first, last = max(days[0] for days in spans.values()), min(days[-1] for days in spans.values())
    own = listing(f"{name} runs from {date_of(days[0])} to {date_of(days[-1])}" for name, days in spans.items())
    if first > last:
        yield Fault(f"the feeds have no day in common: {own}", "Give feeds of the same period", FEED_TABLE)
    elif date and not first <= day_of(date) <= last:
        mend = f"Give a day from {date_of(first)} to {date_of(last)}. The busiest is {date_of(busiest_day(feed))}"
        yield Fault(f"{date} is not in every feed: {own}", mend, "settings")


def _id_columns(table: Table) -> list[tuple[str, str]]:
    """Each with the kind of id that it holds."""
    return [(c.name, kind) for c in table.columns if (kind := c.name.rpartition("_")[2]) in ("route", "stop")]


def with_the_feeds_ids(scenario: Scenario) -> Scenario:
    """Where a spreadsheet has taken them for numbers."""
    if not (feed := scenario._feed):
        return scenario
    finders, tables = {"route": IdFinder(feed.routes.ids), "stop": IdFinder(feed.stops.ids)}, dict(scenario.tables)
    for table in (table for table in (TRANSFERS, OWN_SHIFTS) if table.name in tables):
        for name, kind in _id_columns(table):
            tables[table.name] = with_ids(tables[table.name], name, finders[kind].find)
    fixed = scenario.settings["fixed_routes"]
    settings = scenario.settings | {"fixed_routes": fixed and [finders["route"].find(text) or text for text in fixed]}
    is_changed = (tables, settings) != (scenario.tables, scenario.settings)
    return replace(scenario, tables=tables, settings=settings) if is_changed else scenario


def _ids_are_known(scenario: Scenario, feed: Feed) -> Iterator[Fault]:
    known, found = {"route": set(feed.routes.ids), "stop": set(feed.stops.ids)}, 0

    def mend(kind: str, wrong: str) -> str:
        part, advice = feed.routes if kind == "route" else feed.stops, f"Give a {kind}_id from {kind}s.txt"
        if found > _MOST_SUGGESTIONS:
            return advice
        if twins := [known for known in part.ids if len(feed.parts) > 1 and known.partition(":")[2] == wrong]:
            return f"Two feeds use that id, so write {listing(map(quoted, twins), 'or')}"
        if wrong in part.names:
            return f"That is a name: its id is {quoted(part.ids[part.names.index(wrong)])}"
        return suggestion(wrong, part.ids, advice)

    for route in (route for route in scenario.settings["fixed_routes"] or [] if route not in known["route"]):
        yield Fault(f"fixed_routes has {quoted(route)}, which is not in the feed", mend("route", route), "settings")
    for table in (TRANSFERS, OWN_SHIFTS):
        columns = _id_columns(table)
        for index, row in enumerate(scenario.tables.get(table.name, [])):
            for name, kind in columns:
                if name in row and row[name] not in known[kind]:
                    found += 1
                    problem = f"{name} is {quoted(row[name])}, which is not in the feed"
                    yield table.fault(index, row, problem, mend(kind, row[name]))
