"""Each transfer's passengers, arrivals and departures. Times are minutes from the start of the service day."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from planner.core.geometry import Flags, Floats, Ints
from planner.core.scenario.faults import Fault, InputError
from planner.core.scenario.feed import seconds_of, spans
from planner.core.scenario.tables import Row
from planner.studies.timetable.schema import TimetableSettings
from planner.studies.timetable.service import Board, Service

SLACK = 1e-6  # Of a minute.
_FREQUENT_MINUTES, _JUST_MISSED_MINUTES, _MOST_TIMES = 12, 15, 40_000_000


@dataclass(frozen=True)
class Times:
    """Rising within each row."""

    minutes: Floats
    row: Ints
    first: Ints  # By row, with one more.

    @classmethod
    def of(cls, minutes: Floats, row: Ints, rows: int) -> "Times":
        return cls(minutes, row, np.searchsorted(row, np.arange(rows + 1)))

    @cached_property
    def _keys(self) -> Any:
        """Complex numbers sort by row first, and lose no digit of the time."""
        return self.row + 1j * self.minutes

    def next_after(self, row: Ints, minutes: Floats) -> tuple[Ints, Floats]:
        """The first time at or after each, and how long it is until then. For ever, if its row has none."""
        at = np.searchsorted(self._keys, row + 1j * (minutes - SLACK))
        gaps = np.maximum(np.append(self.minutes, 0)[at] - minutes, 0)
        return at, np.where(at < self.first[row + 1], gaps, np.inf)


@dataclass(frozen=True)
class Transfers:
    lines: Ints  # From and to.
    stops: Ints
    passengers: Floats
    values_of_time: Floats
    walks: Floats
    arrivals: Times
    departures: Times

    @cached_property
    def is_planned(self) -> Flags:
        """Where departures are so few that people choose their arrival to suit."""
        row, same_row = self.departures.row[1:], np.diff(self.departures.row) == 0
        gaps = np.diff(self.departures.minutes)[same_row]
        gaps, counts = (
            np.append(gaps[np.lexsort((gaps, row[same_row]))], np.inf),
            np.bincount(row[same_row], minlength=len(self.lines)),
        )
        first = np.cumsum(counts) - counts
        return (counts == 0) | (
            gaps[first + (counts - 1) // 2] + gaps[first + counts // 2] > 2 * _FREQUENT_MINUTES + SLACK
        )


def _times(service: Service, board: Board, lines: Ints, stops: Ints, window: tuple[float, float]) -> Times:
    """A station's times are those of all its stops."""
    size, station = len(service.feed.stops.ids), service.feed.stops.station[board.stop]
    groups = np.append(np.arange(len(board.stop)), np.flatnonzero(station != board.stop))
    keys = board.line[groups] * size + np.append(board.stop, station[station != board.stop])
    order = np.argsort(keys, kind="stable")
    low, high = (np.searchsorted(keys[order], lines * size + stops, side) for side in ("left", "right"))
    found, row = spans(low, high - low)
    group = groups[order[found]]
    if (total := np.diff(board.first)[group].sum()) > _MOST_TIMES:
        problem = f"the transfers have {total:,} arrivals or departures, and the limit is {_MOST_TIMES:,}"
        raise InputError(Fault(problem, "Shorten the longest walk, or give fewer transfers"))
    call, owner = spans(board.first[group], np.diff(board.first)[group])
    seconds, row = board.times[call], row[owner]
    order = np.lexsort((seconds, row)) if (high - low).max(initial=0) > 1 else np.arange(len(row))
    order = order[(window[0] <= seconds[order]) & (seconds[order] < window[1])]
    return Times.of(seconds[order] / 60, row[order], len(lines))


def _both_times(service: Service, settings: TimetableSettings, lines: Ints, stops: Ints) -> tuple[Times, Times]:
    window = seconds_of(settings.start), seconds_of(settings.end) if settings.end else np.inf
    arrivals = _times(service, service.boards[0], lines[:, 0], stops[:, 0], window)
    return arrivals, _times(service, service.boards[1], lines[:, 1], stops[:, 1], (-np.inf, np.inf))


def counted(service: Service, settings: TimetableSettings, rows: list[Row]) -> Transfers:
    from planner.studies.timetable.estimate import walks  # pandas is slow to load.

    routes, places = (
        {name: rank for rank, name in enumerate(part.ids)} for part in (service.feed.routes, service.feed.stops)
    )
    ends = ("from", "to")
    lines = np.array([[2 * routes[row[f"{end}_route"]] + row[f"{end}_direction"] for end in ends] for row in rows])
    stops = np.array([[places[row[f"{end}_stop"]] for end in ends] for row in rows])
    passengers, values, given = (
        np.array([row.get(name, usual) for row in rows], float)
        for name, usual in (("passengers", 0), ("value_of_time", settings.value_of_time), ("walk_minutes", np.nan))
    )
    minutes = (
        np.where(np.isnan(given), walks(service.feed, settings, stops, lines)[0], given)
        if np.isnan(given).any()
        else given
    )
    return Transfers(lines, stops, passengers, values, minutes, *_both_times(service, settings, lines, stops))


def estimated(service: Service, settings: TimetableSettings) -> Transfers:
    """The people who change from an arrival are shared among the lines that it could meet, by their departures."""
    from planner.studies.timetable.estimate import meeting_points  # pandas is slow to load.

    lines, stops, minutes = meeting_points(service, settings)
    arrivals, departures = _both_times(service, settings, lines, stops)
    gaps = departures.next_after(arrivals.row, arrivals.minutes + minutes[arrivals.row] - _JUST_MISSED_MINUTES)[1]
    kept = np.bincount(arrivals.row, gaps <= _JUST_MISSED_MINUTES + settings.max_wait, len(lines)) > 0
    arriving, leaving = np.diff(arrivals.first)[kept], np.diff(departures.first)[kept]
    source = np.unique(lines[kept, 0] * len(service.feed.stops.ids) + stops[kept, 0], return_inverse=True)[1]
    passengers = settings.changers_per_arrival * arriving * leaving / np.bincount(source, leaving)[source]
    order = np.argsort(-passengers, kind="stable")
    lines, stops, minutes = lines[kept][order], stops[kept][order], minutes[kept][order]
    values = np.full(len(lines), settings.value_of_time)
    return Transfers(
        lines, stops, passengers[order].round(4), values, minutes, *_both_times(service, settings, lines, stops)
    )
