"""Writes a feed again, at the root of its zip, with no byte changed but those of the shifted times."""

import codecs
import re
from collections.abc import Callable, Iterator, Mapping
from functools import cache, partial

from planner.core.geometry import Ints
from planner.core.scenario.feed import Feed, seconds_of
from planner.reading.gtfs.archive import files_in, is_utf16, zipped

_FIELD = re.compile(rb'(?:^|,)( *"(?:[^"]|"")*"[^,]*|[^,]*)')
_TIME = re.compile(rb"\d+:\d\d(?::\d\d)?")


def _records(data: bytes) -> Iterator[list[bytes]]:
    """Each as its fields, with their quotes, padding and line ends."""
    waiting = b""
    for line in data.splitlines(keepends=True):
        fields = _FIELD.findall(waiting + line) if waiting or b'"' in line else line.split(b",")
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
    def moved(time: re.Match[bytes]) -> bytes:
        hours, rest = divmod(int(seconds_of(time[0].decode())) + 60 * minutes, 3600)
        return b"%0*d:%02d:%02d" % (min(time[0].index(b":"), 2), hours, *divmod(rest, 60))

    return _TIME.sub(moved, field)


def _shifted(read: Callable[[], bytes], columns: tuple[str, str], minutes: Mapping[str, int]) -> bytes:
    data, header, lines, text_of = read(), list[str](), list[bytes](), cache(_text)
    for fields in _records(data.decode("utf-16").encode() if is_utf16(data) else data):
        if "trip_id" not in header:
            header = [_text(field).lower() for field in fields]
            times = [rank for rank, name in enumerate(header) if name in columns]
        elif (at := header.index("trip_id")) < len(fields) and (shift := minutes.get(text_of(fields[at]))):
            for rank in (rank for rank in times if rank < len(fields)):
                fields[rank] = _later(fields[rank], shift)
        lines.append(b",".join(fields))
    _later.cache_clear()
    return b"".join(lines).decode().encode("utf-16") if is_utf16(data) else b"".join(lines)


def shifted_feed(feed: Feed, trip_minutes: Ints) -> bytes:
    has_calls = (feed.trips.first_call[1:] > feed.trips.first_call[:-1]).tolist()
    timed = {
        trip: shift * moves for trip, shift, moves in zip(feed.trips.ids, trip_minutes.tolist(), has_calls, strict=True)
    }
    repeated = {trip: timed.pop(trip) for trip in {feed.trips.ids[trip] for trip in feed.repeats.trip.tolist()}}
    with files_in(feed.content, feed.path) as files:
        for name, columns, minutes in (
            ("stop_times.txt", ("arrival_time", "departure_time"), timed),
            ("frequencies.txt", ("start_time", "end_time"), repeated),
        ):
            if name in files and any(minutes.values()):
                files[name] = partial(_shifted, files[name], columns, minutes)
        return zipped(files)
