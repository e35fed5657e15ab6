"""Reads the table that a scenario names by its path, into rows in the scenario's crs."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from planner.core import cells
from planner.core.faults import Fault, InputError
from planner.core.geometry import PLANE, WGS84, line_parts, reproject
from planner.core.scenario import read_crs
from planner.core.tables import Row, Table
from planner.core.words import quoted, suggestion
from planner.files.delimited import read_delimited
from planner.files.geojson import named_crs, read_features
from planner.files.text import read_json, read_text

_OPTIONS = ("path", "columns", "sheet", "crs", "decimal")


def read_table(source: str | dict[str, Any], table: Table, folder: Path, crs: str) -> list[Row]:
    options: dict[str, Any] = {"path": source} if isinstance(source, str) else source
    _check_options(options)
    # A scenario written on Windows must open elsewhere too.
    path = folder / options["path"].replace("\\", "/")
    columns, source_crs = options.get("columns") or {}, options.get("crs")
    if path.suffix.lower() in (".csv", ".tsv", ".txt"):
        rows = read_delimited(read_text(path), table, columns, options.get("decimal"))
    elif path.suffix.lower() in (".geojson", ".json"):
        content = read_json(path)
        if not isinstance(content, dict):
            content = {"type": "FeatureCollection", "features": _as_features(content)}
            source_crs = source_crs or crs
        rows = read_features(content, table, columns)
        if not source_crs and crs != PLANE:
            source_crs = named_crs(content) or (WGS84 if _could_be_degrees(rows) else crs)
    else:
        raise InputError(Fault(f"{quoted(path.name)} is not a kind of file that we read", "Save it as CSV or GeoJSON"))
    if source_crs:
        _move_to_crs(rows, read_crs(source_crs), crs)
    return rows


def _check_options(options: dict[str, Any]) -> None:
    faults = [
        Fault(f"a file has no option {quoted(key)}", suggestion(key, _OPTIONS))
        for key in options
        if key not in _OPTIONS
    ]
    if not isinstance(options.get("path"), str) or "\0" in options["path"]:
        faults.append(Fault("it names no file", 'Give a list of rows, a path, or {"path": ...}'))
    columns = options.get("columns") or {}
    if not isinstance(columns, dict) or not all(isinstance(name, str | None) for name in columns.values()):
        faults.append(Fault("its columns cannot be read", 'Write them as {"id": "the name in the file"}'))
    if options.get("decimal") not in (None, ".", ","):
        faults.append(Fault(f"its decimal mark is {quoted(options['decimal'])}", 'Give "." or ","'))
    if faults:
        raise InputError(faults)


def _as_features(rows: Any) -> Any:
    return [{"properties": row} for row in rows] if isinstance(rows, list) else None


def _positions(rows: list[Row]) -> tuple[list[Row], list[list[list[float]]]]:
    """The rows with a sound x and y, and the parts of the sound lines. Other rows get their faults later."""
    located, parts = [], []
    for row in rows:
        with suppress(cells.CellError, KeyError):
            row["x"], row["y"] = cells.as_number(row["x"]), cells.as_number(row["y"])
            located.append(row)
        with suppress(cells.CellError, KeyError):
            is_area = (
                "polygon"
                in str(row["geometry"].get("type") if isinstance(row["geometry"], dict) else row["geometry"]).lower()
            )
            row["geometry"] = (cells.as_area if is_area else cells.as_line)(row["geometry"])
            parts += line_parts(row["geometry"])
    return located, parts


def _could_be_degrees(rows: list[Row]) -> bool:
    located, parts = _positions(rows)
    points = [*((row["x"], row["y"]) for row in located), *(point for part in parts for point in part)]
    return bool((np.abs(np.reshape(points, (-1, 2))) <= (360, 90)).all())


def _move_to_crs(rows: list[Row], source: str, target: str) -> None:
    if source == target:
        return
    if PLANE in (source, target):
        raise InputError(
            Fault(f"it is in {source}, and the scenario in {target}", "A plane cannot be mixed with a map")
        )
    located, parts = _positions(rows)
    moved = reproject([(row["x"], row["y"]) for row in located], source, target)
    moved_parts = [reproject(part, source, target) for part in parts]
    if not all(np.isfinite(xy).all() for xy in (moved, *moved_parts)):
        raise InputError(Fault(f"some of its coordinates are nowhere in {source}", "Name the file's true crs"))
    for row, (x, y) in zip(located, moved.tolist(), strict=True):
        row["x"], row["y"] = x, y
    for part, xy in zip(parts, moved_parts, strict=True):
        part[:] = xy.tolist()
