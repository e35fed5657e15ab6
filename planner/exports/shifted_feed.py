"""Writes each feed again, at the root of its zip, with no byte changed but those of the shifted times."""

import codecs
import math
import re
from collections.abc import Callable, Iterator, Mapping
from functools import cache, partial

from planner.core.geometry import Ints
from planner.core.scenario.feed import FEED_FILE, Feed, seconds_of
from planner.core.scenario.ids import IdFinder
from planner.reading.gtfs.archive import feeds_in, name_in, zipped
from planner.reading.gtfs.dialect import dialect_of

_TIME = re.compile(rb"\d+:\d\d(?::\d\d)?")


def _records(data: bytes, delimiter: bytes) -> Iterator[list[bytes]]:
    """Each as its fields, with their quotes, padding and line ends."""
    field = re.compile(rb'(?:^|[%b])( *"(?:[^"]|"")*"[^%b]*|[^%b]*)' % ((delimiter,) * 3))
    waiting = b""
    for line in data.splitlines(keepends=True):
        fields = field.findall(waiting + line) if waiting or b'"' in line else line.split(delimiter)
        is_open = (waiting or b'"' in line) and any(f.lstrip()[:1] == b'"' and f.count(b'"') % 2 for f in fields)
        waiting = waiting + line if is_open else b""
        if not is_open:
            yield fields
    yield [waiting]


def _text(field: bytes) -> str:
    bare = field.removeprefix(codecs.BOM_UTF8).strip()
    bare = bare[1:-1].replace(b'""', b'"').strip() if bare[:1] == b'"' else bare
    try:
        return bare.decode()
    except UnicodeError:
        return bare.decode("cp1252", "replace")


@cache
def _later(field: bytes, minutes: int) -> bytes:
    """What is no time stays as it is."""

    def moved(time: re.Match[bytes]) -> bytes:
        hours, rest = divmod(int(seconds_of(time[0].decode())) + 60 * minutes, 3600)
        return b"%0*d:%02d:%02d" % (min(time[0].index(b":"), 2), hours, *divmod(rest, 60))

    return field if math.isnan(seconds_of(_text(field))) else _TIME.sub(moved, field)


def _shifted(read: Callable[[], bytes], columns: tuple[str, str], minutes: Mapping[str, int]) -> bytes:
    """`minutes` has every trip."""
    data, header, lines, finder = read(), list[str](), list[bytes](), IdFinder(minutes)
    is_utf16, delimiter, _ = dialect_of(data)
    shift_of = cache(lambda field: minutes.get(finder.find(_text(field)) or ""))
    for fields in _records(data.decode("utf-16").encode() if is_utf16 else data, delimiter.encode()):
        if "trip_id" not in header:
            header = [_text(field).lower() for field in fields]
            times = [rank for rank, name in enumerate(header) if name in columns]
        elif (at := header.index("trip_id")) < len(fields) and (shift := shift_of(fields[at])):
            for rank in (rank for rank in times if rank < len(fields)):
                fields[rank] = _later(fields[rank], shift)
        lines.append(delimiter.encode().join(fields))
    _later.cache_clear()
    return b"".join(lines).decode().encode("utf-16") if is_utf16 else b"".join(lines)


def _shifted_part(feed: Feed, rank: int, shifts: Callable[[], Ints]) -> bytes:
    own, trips = feed.parts[rank].trips, feed.trips
    minutes, by_frequency = (shifts() * trips.moves)[own], trips.by_frequency[own]
    with feeds_in(feed.content, FEED_FILE) as found:
        files = list(found.values())[rank]
        for stem, columns, moved in (
            ("stop_times", ("arrival_time", "departure_time"), minutes * ~by_frequency),
            ("frequencies", ("start_time", "end_time"), minutes * by_frequency),
        ):
            if (name := name_in(files, stem)) and moved.any():
                by_trip = dict(zip(trips.ids[own], moved.tolist(), strict=True))
                files[name] = partial(_shifted, files[name], columns, by_trip)
        return zipped(files)


def shifted_feeds(feed: Feed, trip_minutes: Callable[[], Ints]) -> dict[str, Callable[[], bytes]]:
    """A zip for each operator's feed, by its file's name."""
    names = ["gtfs.zip"] if len(feed.parts) == 1 else [f"gtfs-{part.name}.zip" for part in feed.parts]
    return {name: partial(_shifted_part, feed, rank, trip_minutes) for rank, name in enumerate(names)}
