"""What a Timetable scenario must hold beyond its schema."""

from collections.abc import Iterator

import numpy as np

from planner.core.scenario.faults import Fault
from planner.core.scenario.feed import FEED_TABLE, Feed, seconds_of
from planner.core.scenario.scenario import Scenario
from planner.core.words import listing, quoted, suggestion
from planner.studies.timetable.days import date_of, day_of, runs_by_day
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
    days, runs = runs_by_day(feed)
    if not len(days):
        yield Fault("no trip runs on any day", "Check the service_id of trips.txt against the calendar", FEED_TABLE)
    elif date and day_of(date) not in days:
        stretches = np.split(days, np.flatnonzero(np.diff(days) > 1) + 1)
        nearest = sorted(stretches, key=lambda part: np.abs(part - day_of(date)).min())[:4]
        dates = sorted(" to ".join(dict.fromkeys(map(date_of, part[[0, -1]]))) for part in nearest)
        busiest = date_of(days[runs.argmax()])
        whole = f" In all it runs from {date_of(days[0])} to {date_of(days[-1])}." * (len(stretches) > 4)
        mend = f"The nearest dates that have some are {listing(dates)}.{whole} The busiest is {busiest}"
        yield Fault(f"the feed has no service on {date}", mend, "settings")


def _ids_are_known(scenario: Scenario, feed: Feed) -> Iterator[Fault]:
    known, found = {"route": set(feed.routes.ids), "stop": set(feed.stops.ids)}, 0

    def mend(kind: str, wrong: str) -> str:
        part, advice = feed.routes if kind == "route" else feed.stops, f"Give a {kind}_id from {kind}s.txt"
        if found > _MOST_SUGGESTIONS:
            return advice
        if wrong in part.names:
            return f"That is a name: its id is {quoted(part.ids[part.names.index(wrong)])}"
        return suggestion(wrong, part.ids, advice)

    for route in (route for route in scenario.settings["fixed_routes"] or [] if route not in known["route"]):
        yield Fault(f"fixed_routes has {quoted(route)}, which is not in the feed", mend("route", route), "settings")
    for table in (TRANSFERS, OWN_SHIFTS):
        columns = [(c.name, kind) for c in table.columns if (kind := c.name.rpartition("_")[2]) in known]
        for index, row in enumerate(scenario.tables.get(table.name, [])):
            for name, kind in columns:
                if name in row and row[name] not in known[kind]:
                    found += 1
                    problem = f"{name} is {quoted(row[name])}, which is not in the feed"
                    yield table.fault(index, row, problem, mend(kind, row[name]))
