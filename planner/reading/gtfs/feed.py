"""Reads and checks a feed."""

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np
import pandas as pd

from planner.core.geometry import Floats, Ints
from planner.core.graphs import pieces
from planner.core.scenario.faults import Fault, InputError
from planner.core.scenario.feed import ANY, FEED_FILE, FEED_TABLE, Feed, Links, Routes, Stops, Trips, seconds_of
from planner.reading.files.folders import Disk, Folder, base_name
from planner.reading.gtfs import times
from planner.reading.gtfs.archive import Sheet, files_in, zipped

# The columns that each file needs, and the others that we read.
_COLUMNS = {
    "stops": ("stop_id stop_lat stop_lon", "stop_name parent_station"),
    "routes": ("route_id route_type", "route_short_name route_long_name"),
    "trips": ("trip_id route_id service_id", "direction_id block_id"),
    "stop_times": (
        "trip_id stop_id stop_sequence arrival_time departure_time",
        f"pickup_type drop_off_type {' '.join(times.ON_DEMAND)}",
    ),
    "calendar": (f"service_id start_date end_date {' '.join(times.WEEKDAYS)}", ""),
    "calendar_dates": ("service_id date exception_type", ""),
    "frequencies": ("trip_id start_time end_time headway_secs", ""),
    "transfers": (
        "transfer_type",
        "from_stop_id to_stop_id min_transfer_time from_route_id to_route_id from_trip_id to_trip_id",
    ),
}


def feed_at(folder: Folder, source: object) -> Feed:
    """A zip or a folder."""
    path = source.get("path") if isinstance(source, dict) else source
    try:
        if not isinstance(path, str) or not path or "\0" in path:
            raise InputError(Fault("it names no feed", "Give the path of a GTFS zip or folder"))
        if not isinstance(folder, Disk):
            inside = {
                name: partial(bytes, data)
                for name, data in folder.files.items()
                if f"/{path.strip('./')}/" in f"/{name}"
            }
            return read_feed(zipped(inside) if inside else folder.read(path), base_name(path))
        where = (folder.folder / path.replace("\\", "/")).resolve()
        if where.is_dir():
            content = zipped({file.name: partial(folder.read, str(file)) for file in sorted(where.glob("*.txt"))})
        else:
            content = folder.read(path)
        return replace(read_feed(content, where.name), path=str(where))
    except InputError as error:
        raise InputError(replace(fault, table=FEED_TABLE) for fault in error.faults) from None


@lru_cache(maxsize=2)
def read_feed(content: bytes, name: str = FEED_FILE) -> Feed:
    with files_in(content, name) as files:
        for needed in (["stops"], ["routes"], ["trips"], ["stop_times"], ["calendar", "calendar_dates"]):
            if not any(f"{stem}.txt" in files for stem in needed):
                raise InputError(Fault(f"{name} has no {'.txt or '.join(needed)}.txt", "Add it: every feed needs one"))
        sheets = {stem: _sheet(files, stem) for stem in _COLUMNS}
    stop_ids, route_ids, trip_ids = (sheets[f"{noun}s"].ids(f"{noun}_id") for noun in ("stop", "route", "trip"))
    guess = "is not UTF-8, so it is read as Windows-1252. If names look wrong, save it as UTF-8."
    notes, listed = [f"{sheet.name} {guess}" for sheet in sheets.values() if sheet.is_guessed], sheets["trips"]
    calls, first_call, earliest = times.read_calls(sheets["stop_times"], trip_ids, stop_ids, notes)
    if not len(calls.stop):
        raise InputError(Fault("stop_times.txt has no rows", "Give a feed with a timetable"))
    stops, repeats = _stops(sheets["stops"], stop_ids, calls.stop), times.read_repeats(sheets["frequencies"], trip_ids)
    by_frequency = sheets["frequencies"].among("trip_id", trip_ids)
    earliest[by_frequency] = np.inf
    np.minimum.at(earliest, by_frequency, sheets["frequencies"].numbers("start_time", seconds_of, ""))
    route = listed.among("route_id", route_ids, "routes.txt")
    services, blocks = (
        {text: rank for rank, text in enumerate(filter(None, dict.fromkeys(listed.texts(column))))}
        for column in ("service_id", "block_id")
    )
    direction = listed.numbers("direction_id", ("0", "1").index, "0, 1 or nothing", needed=False)
    if np.isnan(direction).any():
        ends = stops.xy[calls.stop[np.clip([first_call[:-1], first_call[1:] - 1], 0, len(calls.stop) - 1)]]
        direction = _by_heading(direction, route, ends)
        notes.append("Trips with no direction_id get one by the way that they head: 0 is that of a route's first.")
    dated = {text for stem in ("calendar", "calendar_dates") for text in sheets[stem].texts("service_id")}
    service = listed.among(
        "service_id", {text: services[text] for text in dated & services.keys()}, "either calendar file"
    )
    trips = Trips(
        list(trip_ids),
        route,
        direction.astype(np.int64),
        service,
        _vehicles(listed.among("block_id", blocks), sheets["transfers"], trip_ids),
        first_call,
        earliest,
    )
    calendar = times.read_calendar(sheets["calendar"], sheets["calendar_dates"], services)
    routes, links = _routes(sheets["routes"]), _links(sheets["transfers"], stop_ids, route_ids)
    return Feed(
        hashlib.sha256(content).hexdigest(),
        FEED_FILE,
        content,
        stops,
        routes,
        trips,
        calls,
        repeats,
        calendar,
        links,
        notes,
    )


def _sheet(files: Mapping[str, Callable[[], bytes]], stem: str) -> Sheet:
    return Sheet(f"{stem}.txt", files.get(f"{stem}.txt", bytes)(), *(names.split() for names in _COLUMNS[stem]))


def _stops(sheet: Sheet, ids: dict[str, int], called_at: Ints) -> Stops:
    xy = np.column_stack(
        [sheet.numbers(f"stop_{axis}", float, "degrees, such as 41.65", False) for axis in ("lon", "lat")]
    )
    parent = sheet.among("parent_station", ids)
    station = np.where(parent < 0, np.arange(len(ids)), parent)
    xy, is_used = np.where(np.isnan(xy), xy[station], xy), np.isin(np.arange(len(ids)), called_at)
    for column, values, most in (("stop_lon", xy[:, 0], 180), ("stop_lat", xy[:, 1], 90)):
        sheet.refuse(
            is_used & ~(np.abs(values) <= most), column, "which is nowhere on Earth", "Give its position in degrees"
        )
    names = [name or stop for name, stop in zip(sheet.texts("stop_name"), ids, strict=True)]
    return Stops(list(ids), names, xy, station)


def _routes(sheet: Sheet) -> Routes:
    ids, short, long = (sheet.texts(f"route_{column}") for column in ("id", "short_name", "long_name"))
    names = pd.Series([next(filter(None, given)) for given in zip(short, long, ids, strict=True)])
    for more in (long, ids):
        twins = names.duplicated(keep=False)
        names = pd.Series(
            [f"{n} ({m})" if twin and m not in ("", n) else n for n, m, twin in zip(names, more, twins, strict=True)]
        )
    return Routes(
        ids, names.tolist(), sheet.numbers("route_type", int, "a whole number, such as 3 for a bus").astype(np.int64)
    )


def _vehicles(blocks: Ints, transfers: Sheet, trip_ids: dict[str, int]) -> Ints:
    """Each trip's block. Trips that a transfer of type 4 or 5 links are run by one vehicle, as a block is."""
    linked = np.column_stack([transfers.among(f"{end}_trip_id", trip_ids) for end in ("from", "to")])
    linked = linked[transfers.mapped("transfer_type", ("4", "5").__contains__, bool) & (linked >= 0).all(axis=1)]
    in_block, size = np.flatnonzero(blocks != ANY), len(blocks) + blocks.max() + 1
    ends = np.vstack([linked, np.column_stack([in_block, len(blocks) + blocks[in_block]])])
    return np.where(np.isin(np.arange(len(blocks)), ends), pieces(size, ends)[: len(blocks)], ANY)


def _by_heading(given: Floats, route: Ints, ends: Floats) -> Floats:
    """Against the first trip of its route that has a direction, or else the very first."""
    ways = (ends[1] - ends[0]) * np.column_stack([np.cos(np.radians(ends[0, :, 1])), np.ones(len(route))])
    order = np.lexsort((np.isnan(given), route))
    model = order[np.searchsorted(route[order], route)]
    opposes = (ways * ways[model]).sum(axis=1) < 0
    return np.where(np.isnan(given), opposes != (given[model] == 1), given)


def _links(sheet: Sheet, stop_ids: dict[str, int], route_ids: dict[str, int]) -> Links:
    """Those about single trips, or about stops and routes that the feed has dropped, say nothing about whole routes."""
    kept = sheet.is_blank("from_trip_id") & sheet.is_blank("to_trip_id")
    for end in ("from", "to"):
        kept &= (sheet.among(f"{end}_stop_id", stop_ids) >= 0) & (
            sheet.among(f"{end}_route_id", route_ids | {"": 0}) >= 0
        )
    sheet.keep(kept)
    stops = np.column_stack([sheet.among(f"{end}_stop_id", stop_ids) for end in ("from", "to")])
    routes = np.column_stack([sheet.among(f"{end}_route_id", route_ids | {"": ANY}) for end in ("from", "to")])
    seconds = sheet.numbers("min_transfer_time", float, "a number of seconds", needed=False)
    return Links(stops, routes, sheet.mapped("transfer_type", "3".__eq__, bool), np.maximum(seconds, 0))
