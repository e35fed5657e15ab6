"""On which days a feed's services run."""

import datetime

import numpy as np

from planner.core.geometry import Floats, Ints
from planner.core.scenario.feed import Calendar
from planner.core.scenario.ids import whole_number
from planner.reading.gtfs.columns import UNKNOWN, Columns
from planner.reading.gtfs.losses import Losses

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_ADDED = 1  # As an exception_type.


def _day(text: str) -> float:
    date = datetime.date.fromisoformat(str(whole_number(text) or text.removesuffix(" 00:00:00")))
    return (date - datetime.date(1970, 1, 1)).days


def _days(file: Columns, column: str) -> Floats:
    return file.numbers(column, _day, "a date such as 20260310")


def read_calendar(weeks: Columns, dates: Columns, listed: Columns, losses: Losses) -> tuple[Calendar, Ints]:
    """With the service of each of the `listed` trips. The last service is of those that have none, and never runs."""
    services = weeks.ids("service_id", decisive=["start_date", "end_date", *WEEKDAYS])
    for text in filter(
        None, dict.fromkeys(dates.mapped("service_id", str, object)[dates.among("service_id", services) < 0])
    ):
        services[text] = len(services)
    size, weekly = len(services) + 1, len(weeks.lines)
    (first, last), weekdays = np.zeros((2, size), np.int64), np.zeros((size, 7), bool)
    first[:weekly], last[:weekly] = (np.nan_to_num(_days(weeks, f"{end}_date")) for end in ("start", "end"))
    weekdays[:weekly] = np.column_stack([weeks.codes(day, range(2)) == 1 for day in WEEKDAYS]) & weeks.is_sound[:, None]

    service = listed.among("service_id", services, "either calendar file")
    losses.blame(weeks, np.arange(len(service)), np.where(service < weekly, service, UNKNOWN))
    dates.keep(np.isin(dates.among("service_id", services), service[service != UNKNOWN]))
    runs, day = dates.codes("exception_type", range(1, 3)) == _ADDED, _days(dates, "date")
    # A flawed row costs its service that day. If the service has no other, its trips are lost.
    own, trips = dates.among("service_id", services), np.arange(len(service))
    flawed_row_of = np.full(size, UNKNOWN)
    flawed_row_of[own[~dates.is_sound]] = np.flatnonzero(~dates.is_sound)
    only_dates = np.bincount(own[dates.is_sound], minlength=size) + weekdays.any(axis=1) == 0
    losses.blame(dates, trips, np.where(only_dates, flawed_row_of, UNKNOWN)[service])
    losses.notes += [f"{cause}, so it is ignored." for rows, cause in dates.flaws() if not only_dates[own[rows]].all()]

    keys = np.column_stack([own, day])[dates.is_sound].astype(np.int64)
    once = np.unique(keys, axis=0, return_index=True)[1]
    calendar = Calendar(first, last, weekdays, keys[once, 0], keys[once, 1], runs[dates.is_sound][once])
    return calendar, np.where(service == UNKNOWN, size - 1, service)
