"""The formats of transport models: OMX, TNTP, and what GMNS and GTFS's stops need beyond a table."""

import csv
import io
import posixpath
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

import numpy as np

from planner.core.scenario.faults import Fault, InputError
from planner.core.words import count, plain
from planner.reading.files import limits
from planner.reading.files.contents import Features, Reading
from planner.reading.files.folders import Folder
from planner.reading.files.text import decoded

_HDF5 = b"\x89HDF\r\n\x1a\n"
_OWN_FILTERS = {1, 2, 3, 32000}  # gzip, shuffle, a checksum and LZF. Any other would load a plug-in.
_MOST_MATRIX_CELLS = 40_000_000
_KM_IN = {"mile": 1.609344, "miles": 1.609344, "mi": 1.609344, "mph": 1.609344, "foot": 0.0003048, "feet": 0.0003048}
_KM_IN |= {"meter": 0.001, "metre": 0.001, "meters": 0.001, "m": 0.001}


def _table(rows: list[dict[str, Any]], *notes: str) -> Features:
    return Features(rows, [None] * len(rows), notes=list(notes))


@contextmanager
def _opened(content: bytes, name: str) -> Iterator[Any]:
    import h5py  # Slow to load.

    try:
        if not content.startswith(_HDF5):
            raise OSError
        with h5py.File(io.BytesIO(content)) as file:
            yield file
    except InputError:
        raise
    except (OSError, KeyError, ValueError, TypeError, RuntimeError, AttributeError):
        raise InputError(Fault(f"{name} is damaged, or is not an OMX file", "Export it again")) from None


def _members(file: Any, group: str, name: str) -> dict[str, Any]:
    import h5py

    def own(holder: Any, key: str) -> Any:
        item = holder[key] if isinstance(holder.get(key, getlink=True), h5py.HardLink) else None
        if item is None or (isinstance(item, h5py.Dataset) and (item.is_virtual or item.external)):
            raise InputError(Fault(f"{name} links to other files or places", "Export it with its matrices inside"))
        if isinstance(item, h5py.Dataset):
            plan = item.id.get_create_plist()
            if {plan.get_filter(rank)[0] for rank in range(plan.get_nfilters())} - _OWN_FILTERS:
                raise InputError(Fault(f"{name} is packed by an unusual method", "Export it with zlib, as OMX asks"))
            if max(item.size or 0, int(np.prod(item.chunks or 0))) * item.dtype.itemsize > 8 * _MOST_MATRIX_CELLS:
                raise InputError(Fault(f"{name} has a matrix of over {_MOST_MATRIX_CELLS:,} cells", "Merge its zones"))
        return item

    members = {key: own(own(file, group), key) for key in own(file, group)} if group in list(file) else {}
    return {key: item for key, item in members.items() if isinstance(item, h5py.Dataset)}


def _matrix(content: bytes, name: str, key: str) -> Features:
    with _opened(content, name) as file:
        trips = np.asarray(_members(file, "data", name)[key][()], float)
        if trips.ndim != 2 or trips.shape[0] != trips.shape[1]:
            raise InputError(Fault(f"the matrix {key} is not square", "Give one from each zone to each zone"))
        lookups = {
            key: item[()] for key, item in _members(file, "lookup", name).items() if item.shape == trips.shape[:1]
        }
    lookups = {key: zones for key, zones in lookups.items() if len(set(zones.tolist())) == len(zones)}
    mapping = min(lookups, key=lambda key: not re.search("zon|taz|id", key.lower()), default=None)
    zones = lookups[mapping].tolist() if mapping else range(1, len(trips) + 1)
    ids = [zone.decode(errors="replace") if isinstance(zone, bytes) else str(zone).removesuffix(".0") for zone in zones]
    origins, destinations = np.nonzero(np.nan_to_num(trips))
    limits.check_shape(name, len(origins))
    cells = zip(origins.tolist(), destinations.tolist(), trips[origins, destinations].tolist(), strict=True)
    note = f"Its zones are those of the mapping {mapping}." if mapping else "It has no mapping, so zones count from 1."
    return _table([{"from": ids[one], "to": ids[other], "trips": own} for one, other, own in cells], note)


def omx_matrices(content: bytes, name: str) -> dict[str, Callable[[], Any]]:
    with _opened(content, name) as file:
        if not (keys := list(_members(file, "data", name))):
            raise InputError(Fault(f"{name} holds no matrix", "Give an OMX file, with its matrices under /data"))
    return {key: partial(_matrix, content, name, key) for key in keys}


def _tntp_trips(body: str) -> Features:
    parts = re.split(r"origin\s+(\d+)", body, flags=re.IGNORECASE)
    return _table(
        [
            {"from": origin, "to": zone, "trips": float(trips)}
            for origin, cells in zip(parts[1::2], parts[2::2], strict=True)
            for zone, trips in re.findall(r"(?<!\d)(\d+)\s*:\s*([^\s;]+)", cells)
            if float(trips)
        ]
    )


def read_tntp(text: str, name: str) -> Features:
    """A network, its nodes or its trips, told by what it holds."""
    body = re.sub(r"(?m)^[ \t]*[<~].*", "", text)
    limits.check_shape(name, max(body.count(";"), body.count("\n")))
    rows = [cells for line in body.splitlines() if (cells := line.replace(";", " ").split()) and cells[0].isdigit()]
    try:
        if "origin" in body.lower():
            return _tntp_trips(body)
        if "<NUMBER OF LINKS>" not in text.upper() and all(len(row) < 5 for row in rows):
            return _table([{"id": row[0], "x": float(row[1]), "y": float(row[2])} for row in rows])
        times: dict[tuple[str, ...], list[float]] = {}
        for row in rows:
            times.setdefault(tuple(sorted(row[:2])), []).append(float(row[4]))
    except (ValueError, IndexError):
        mend = "Give a network, node or trips file as the format's publisher lays it out"
        raise InputError(Fault(f"{name} has a line that is cut short, or holds no number", mend)) from None
    links = [{"from": ends[0], "to": ends[1], "minutes": sum(own) / len(own)} for ends, own in times.items()]
    return _table(
        links, "A link and its way back are one. Its free-flow time is taken as minutes; its length has no unit."
    )


def _amount(cell: Any) -> float:
    """A comma is a decimal one, unless it could part thousands."""
    return float(re.sub(r",(?!\d{3}$)", ".", str(cell)))


def time_gmns_links(reading: Reading, options: Mapping[str, Any], folder: Folder) -> None:
    """From length and free_speed, in the units of the config.csv beside it."""
    if options.get("columns") or plain(reading.sources.get("from")) != "from_node_id" or "minutes" in reading.sources:
        return
    units: dict[str, Any] = {}
    with suppress(InputError, csv.Error):
        text = decoded(folder.read(posixpath.join(posixpath.dirname(options["path"]), "config.csv")), "config.csv")
        units = next(csv.DictReader(io.StringIO(text)), {})
    if units.get("long_length") and units.get("speed"):
        factor = _KM_IN.get(plain(units["long_length"]), 1) / _KM_IN.get(plain(units["speed"]), 1)
        for row in reading.rows:
            cells = {plain(name): cell for name, cell in row.items()}
            with suppress(KeyError, ValueError, ZeroDivisionError):
                row["minutes"] = 60 * factor * _amount(cells["length"]) / _amount(cells["free_speed"])
        if untimed := sum("minutes" not in row for row in reading.rows):
            reading.notes.append(
                f"With no clear length or free_speed, and so at the usual speed: {count(untimed, 'link')}."
            )
        reading.notes.append(f"Its times are length in {units['long_length']} over free_speed in {units['speed']}.")


def merge_platforms(reading: Reading, options: Mapping[str, Any]) -> None:
    """Of a GTFS stops.txt: a station stands for its platforms and entrances."""
    if plain(reading.sources.get("id")) == "stop_id" and not options.get("columns"):
        ids = {str(row["id"]) for row in reading.rows}
        kept = [row for row in reading.rows if str(row.get("parent_station")) not in ids]
        if parts := len(reading.rows) - len(kept):
            reading.notes.append(
                f"{count(parts, 'platform or entrance is', 'platforms and entrances are')} left to their stations."
            )
            reading.rows = kept
