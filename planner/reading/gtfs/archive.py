"""Finds the feeds in a zip: at its root, in its folders, or in zips of their own."""

import io
import posixpath
import zipfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from itertools import count

from planner.core.scenario.faults import Fault, InputError
from planner.core.words import file_stem
from planner.reading.files import limits
from planner.reading.files.folders import base_name, is_clutter, member, opened_zip, suffix

Files = dict[str, Callable[[], bytes]]  # One feed's, by their names in lower case.
ENDINGS = (".txt", ".csv", ".tsv")
_TELLING = {f"{stem}{ending}" for stem in ("stop_times", "trips") for ending in ENDINGS}
_BESIDE_TRIPS = {f"{stem}{ending}" for stem in ("routes", "stop_times") for ending in ENDINGS}
_DEEPEST = 2  # Zips within zips.


def are_a_feed(names: set[str]) -> bool:
    """A table of demand may be called trips.csv too."""
    return bool(names & _TELLING) and ("trips.txt" in names or bool(names & _BESIDE_TRIPS))


def is_feed(content: bytes) -> bool:
    """Or several."""
    with suppress(InputError):
        with opened_zip(content, "", most_bytes=float("inf")) as archive:
            names = {base_name(name).lower() for name in archive.namelist()}
        if any(name.endswith("scenario.json") for name in names):
            return False
        # A zip of a feed's zip and a JSON file is a scenario.
        if are_a_feed(names) or {suffix(name) for name in names} & {".zip", ".json"} != {".zip"}:
            return are_a_feed(names)
        with feeds_in(content, ""):
            return True
    return False


@contextmanager
def feeds_in(content: bytes, name: str) -> Iterator[dict[str, Files]]:
    """Each under a name of its own, from its zip's or its folder's. That is fit for a file, and has no colon."""
    found: dict[str, Files] = {}
    unpacked = 0

    def search(packed: bytes, outer: str, depth: int) -> None:
        nonlocal unpacked
        archive = stack.enter_context(opened_zip(packed, outer, limits.MOST_FEED_BYTES))
        infos = [info for info in archive.infolist() if not is_clutter(info)]
        unpacked += sum(info.file_size for info in infos)
        limits.check_bytes(name, unpacked, " when unpacked", limits.MOST_FEED_BYTES)
        folders: dict[str, Files] = {}
        for info in infos:
            own = folders.setdefault(posixpath.dirname(info.filename.replace("\\", "/")), {})
            own[base_name(info.filename).lower()] = partial(member, archive, info)
        feeds = {folder: files for folder, files in folders.items() if are_a_feed(set(files))}
        for folder, files in feeds.items():
            stem = file_stem(folder if len(feeds) > 1 and folder else posixpath.splitext(outer)[0] if depth else "feed")
            found[next(free for n in count(1) if (free := stem if n == 1 else f"{stem}-{n}") not in found)] = files
        # A zip beside a feed's own files is an attachment.
        for info in infos if depth < _DEEPEST else ():
            if suffix(info.filename) == ".zip" and posixpath.dirname(info.filename) not in feeds:
                search(member(archive, info), base_name(info.filename), depth + 1)

    with ExitStack() as stack:
        search(content, name, 0)
        if not found:
            raise InputError(Fault(f"{name} has no stop_times.txt", "Give a zip of a GTFS feed"))
        yield found


def name_in(files: Files, stem: str) -> str | None:
    return next((stem + ending for ending in ENDINGS if stem + ending in files), None)


def zipped(files: Mapping[str, Callable[[], bytes]]) -> bytes:
    """The same files give the same bytes."""
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, read in files.items():
            archive.writestr(zipfile.ZipInfo(name), read(), zipfile.ZIP_DEFLATED, 2)
    return content.getvalue()
