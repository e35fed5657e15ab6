"""Transfers estimated from the feed, and the time that it takes to change."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from planner.core.geometry import WGS84, Flags, Floats, Ints, Space
from planner.core.scenario.faults import Fault, InputError
from planner.core.scenario.feed import ANY, Feed
from planner.studies.timetable.schema import TimetableSettings
from planner.studies.timetable.service import Board, Service

_MOST_MEETINGS = 8_000_000
_STOPS, _ROUTES = ["from_stop", "to_stop"], ["from_route", "to_route"]


def _points(feed: Feed) -> Floats:
    return Space(WGS84).points(np.where(np.abs(feed.stops.xy) <= (180, 90), feed.stops.xy, 0))


def _rules(feed: Feed) -> pd.DataFrame:
    """The rows of transfers.txt, where one for a station holds for all its stops. The most specific come last."""
    links, own = feed.links, np.arange(len(feed.stops.ids))
    rules = pd.DataFrame(np.hstack([links.stops, links.routes]), columns=[*_STOPS, *_ROUTES])
    rules = rules.assign(
        forbidden=links.is_forbidden, seconds=links.seconds, rank=4 * (links.routes != ANY).sum(axis=1)
    )
    members = pd.DataFrame({"named": np.append(own, feed.stops.station), "stop": np.tile(own, 2)}).drop_duplicates()
    for end in _STOPS:
        rules = rules.merge(members, left_on=end, right_on="named")
        rules = rules.assign(**{end: rules.stop, "rank": rules["rank"] + (rules.stop == rules.named)})
        rules = rules.drop(columns=["named", "stop"])
    return rules.sort_values(["rank", "forbidden", "seconds"], na_position="first")


def walks(feed: Feed, settings: TimetableSettings, stops: Ints, lines: Ints) -> tuple[Floats, Flags]:
    """The minutes of each change, and whether the feed forbids it."""
    changes = pd.DataFrame(np.hstack([stops, lines // 2]), columns=[*_STOPS, *_ROUTES]).reset_index()
    found = changes.merge(_rules(feed).reset_index(drop=True).reset_index(), on=_STOPS, suffixes=("", "_rule"))
    for route in _ROUTES:
        found = found[(found[f"{route}_rule"] == ANY) | (found[f"{route}_rule"] == found[route])]
    found = (
        found.sort_values("index_rule").drop_duplicates("index", keep="last").set_index("index").reindex(changes.index)
    )
    points = _points(feed)
    on_foot = 60 * np.linalg.norm(points[stops[:, 0]] - points[stops[:, 1]], axis=1) / settings.walk_kmh
    by_distance, stated = np.maximum(on_foot, settings.least_walk_minutes).round(1), found.seconds.to_numpy(float) / 60
    return np.where(np.isnan(stated), by_distance, stated), found.forbidden.eq(True).to_numpy()


def _near_stops(feed: Feed, used: Ints, points: Floats, km: float) -> pd.DataFrame:
    close = used[KDTree(points[used]).query_pairs(km, output_type="ndarray")]
    family = pd.DataFrame({"stop": used, "station": feed.stops.station[used]})
    pairs = [close, close[:, ::-1], family.merge(family, on="station")[["stop_x", "stop_y"]], _rules(feed)[_STOPS]]
    return pd.DataFrame(np.vstack(pairs).astype(np.int64), columns=_STOPS).drop_duplicates()


def _meetings(near: pd.DataFrame, arrivals: Board, departures: Board, size: int) -> tuple[Ints, Ints]:
    """Each group of arrivals with each group of departures within reach."""
    arriving, leaving = (np.bincount(board.stop, minlength=size) for board in (arrivals, departures))
    if (total := int(arriving[near.from_stop] @ leaving[near.to_stop])) > _MOST_MEETINGS:
        problem = f"its routes meet {total:,} times, and the limit is {_MOST_MEETINGS:,}"
        raise InputError(Fault(problem, "Shorten the longest walk, or give a table of transfers", "gtfs"))
    near = near.merge(pd.DataFrame({"from_stop": arrivals.stop, "arrival": np.arange(len(arrivals.stop))}))
    near = near.merge(pd.DataFrame({"to_stop": departures.stop, "departure": np.arange(len(departures.stop))}))
    return near.arrival.to_numpy(), near.departure.to_numpy()


def meeting_points(service: Service, settings: TimetableSettings) -> tuple[Ints, Ints, Floats]:
    """The lines, stops and minutes of each change worth making. Two lines meet once: where most others do."""
    feed, (arrivals, departures), points = service.feed, service.boards, _points(service.feed)
    station, km, size = feed.stops.station, settings.max_walk_m / 1000, len(feed.stops.ids)
    if not (len(arrivals.stop) and len(departures.stop)):
        return np.zeros((0, 2), np.int64), np.zeros((0, 2), np.int64), np.zeros(0)
    near = _near_stops(feed, np.union1d(arrivals.stop, departures.stop), points, km)
    arrival, departure = _meetings(near, arrivals, departures, size)
    came_from, goes_to = arrivals.beside[arrival], departures.beside[departure]
    onward = pd.Series(departures.beside, departures.line * size + departures.stop)
    goes_on_to = onward.reindex(arrivals.line * size + arrivals.stop, fill_value=-1).to_numpy()[arrival]
    is_u_turn = (station[came_from] == station[goes_to]) | (
        np.linalg.norm(points[came_from] - points[goes_to], axis=1) < km / 2
    )
    # Lines that run on together are changed between where they part.
    stays_beside = (goes_on_to >= 0) & (station[goes_on_to] == station[goes_to])
    lines = np.column_stack([arrivals.line[arrival], departures.line[departure]])
    kept = ~is_u_turn & ~stays_beside & (lines[:, 0] // 2 != lines[:, 1] // 2)
    lines, stops = lines[kept], np.column_stack([arrivals.stop[arrival], departures.stop[departure]])[kept]
    minutes, is_forbidden = walks(feed, settings, stops, lines)
    callers = np.bincount(station[departures.stop], minlength=size)
    order = np.lexsort((stops[:, 1], stops[:, 0], minutes, -callers[station[stops[:, 0]]]))
    order = order[~is_forbidden[order]]
    best = order[np.unique(lines[order] @ (2 * len(feed.routes.ids), 1), return_index=True)[1]]
    return lines[best], stops[best], minutes[best]
