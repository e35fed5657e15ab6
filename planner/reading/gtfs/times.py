"""When a feed's trips run: its stop times, frequencies and calendars."""

from datetime import date

import numpy as np

from planner.core.geometry import Floats, Ints
from planner.core.scenario.feed import Calendar, Calls, Repeats, seconds_of, spans
from planner.core.words import count
from planner.reading.files import limits
from planner.reading.gtfs.archive import Sheet

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
ON_DEMAND = ("location_id", "location_group_id", "start_pickup_drop_off_window")
_DAY = 86_400


def read_calls(
    sheet: Sheet, trips: dict[str, int], stops: dict[str, int], notes: list[str]
) -> tuple[Calls, Ints, Floats]:
    """With each trip's first call, and its earliest time."""
    if not (is_fixed := np.all([sheet.is_blank(column) for column in ON_DEMAND], axis=0)).all():
        sheet.keep(~np.isin(sheet.among("trip_id", trips), sheet.among("trip_id", trips)[~is_fixed]))
        notes.append("Trips that run on demand are left out, and never shifted.")
    trip, sequence = sheet.among("trip_id", trips, "trips.txt"), sheet.numbers("stop_sequence", float, "a whole number")
    sheet.keep(order := np.lexsort((sequence, trip)))
    trip, sequence = trip[order], sequence[order]
    is_first, is_last = np.diff(trip, prepend=-1) != 0, np.diff(trip, append=-1) != 0
    repeated = ~is_first & (np.diff(sequence, prepend=0) == 0)
    sheet.refuse(repeated, "stop_sequence", "as in another line of its trip", "Number each call once")
    arrival, departure = (
        sheet.numbers(f"{end}_time", seconds_of, "07:05:00", False) for end in ("arrival", "departure")
    )
    arrival, departure = (
        np.where(np.isnan(arrival), departure, arrival),
        np.where(np.isnan(departure), arrival, departure),
    )
    is_blank = np.isnan(arrival)
    sheet.refuse(is_blank & (is_first | is_last), "arrival_time", "", "Give the times of a trip's first and last stop")
    earliest = np.full(len(trips), np.inf)
    np.fmin.at(earliest, trip, np.fmin(arrival, departure))

    timed = np.flatnonzero(~is_blank)
    times = np.column_stack([arrival, departure])[timed].ravel()
    steps = np.where(
        np.column_stack([is_first[timed], np.zeros(len(timed), bool)]).ravel(), 0, np.diff(times, prepend=0)
    )
    if (wraps := steps < -_DAY / 2).any():
        days = np.cumsum(wraps)
        times += _DAY * (days - days[2 * np.searchsorted(trip[timed], trip[timed])].repeat(2))
        notes.append(f"{count(int(wraps.sum()), 'trip')} start again from 00:00 at midnight, and count as running on.")
    if (backwards := (steps < 0) & ~wraps).any():
        line = sheet.lines[timed[backwards.argmax() // 2]]
        notes.append(f"Time runs backwards {count(int(backwards.sum()), 'time')}, as in stop_times.txt, line {line}.")
    if len(timed):
        arrival[timed], departure[timed] = times.reshape(-1, 2).T
        filled = np.interp(np.flatnonzero(is_blank), (timed[:, None] + [-1e-7, 1e-7]).ravel(), times).round(2)
        arrival[is_blank] = departure[is_blank] = filled
    sets_down, picks_up = (sheet.mapped(f"{kind}_type", "1".__ne__, bool) for kind in ("drop_off", "pickup"))
    calls = Calls(
        sheet.among("stop_id", stops, "stops.txt"), arrival, departure, sets_down & ~is_first, picks_up & ~is_last
    )
    return calls, np.searchsorted(trip, np.arange(len(trips) + 1)), earliest


def read_repeats(sheet: Sheet, trips: dict[str, int]) -> Repeats:
    start, end = (sheet.numbers(column, seconds_of, "07:05:00") for column in ("start_time", "end_time"))
    headway = sheet.numbers("headway_secs", float, "a number of seconds")
    sheet.refuse(headway < 1, "headway_secs", "which is no headway", "Give a number of seconds above 0")
    sheet.refuse(end < start, "end_time", "before its start", "After midnight, count on from 24:00:00")
    runs = np.ceil((end - start) / headway).astype(np.int64)
    too_many = np.cumsum(runs) > limits.MOST_FEED_ROWS // 10
    sheet.refuse(too_many, "headway_secs", "which makes over a million runs in all", "Check the headways")
    rank, row = spans(np.zeros_like(runs), runs)
    return Repeats(sheet.among("trip_id", trips, "trips.txt")[row], start[row] + rank * headway[row])


def _day(text: str) -> float:
    return (date.fromisoformat(text) - date(1970, 1, 1)).days


def read_calendar(weeks: Sheet, dates: Sheet, services: dict[str, int]) -> Calendar:
    (first, last), weekdays = np.zeros((2, len(services)), np.int64), np.zeros((len(services), 7), bool)
    weeks.ids("service_id")
    for sheet in (weeks, dates):
        sheet.keep(sheet.among("service_id", services) >= 0)
    service = weeks.among("service_id", services)
    first[service], last[service] = (weeks.numbers(f"{end}_date", _day, "20260310") for end in ("start", "end"))
    weekdays[service] = np.column_stack([weeks.numbers(day, ("0", "1").index, "0 or 1") for day in WEEKDAYS]) > 0
    runs = dates.numbers("exception_type", ("2", "1").index, "1 or 2") > 0
    keys = np.column_stack([dates.among("service_id", services), dates.numbers("date", _day, "20260310")]).astype(
        np.int64
    )
    once = np.unique(keys, axis=0, return_index=True)[1]
    return Calendar(first, last, weekdays, keys[once, 0], keys[once, 1], runs[once])
