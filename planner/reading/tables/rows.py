"""Turns a file's content into rows under our column names, and says what it made of it."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely

from planner.core.scenario import cells
from planner.core.scenario.faults import Fault, InputError, Offer
from planner.core.scenario.tables import Row, Table
from planner.core.words import count, listing, quoted
from planner.reading.files.contents import Cells, Content, Features
from planner.reading.tables.headers import match, plain
from planner.reading.tables.numbers import as_python, decimal_mark, mark_of
from planner.reading.tables.table_finder import Records, find_records, is_total

_has_digit = re.compile(r"\d").search


@dataclass
class Reading:
    """One table as it was read, in its file's own coordinates until they are moved."""

    rows: list[Row]
    crs: str | None = None
    is_graph: bool = False
    has_own_geometry: bool = False
    sources: dict[str, str] = field(default_factory=dict)  # Our columns, each with the file's name for it.
    notes: list[str] = field(default_factory=list)


def records_of(content: Content, table: Table, options: Mapping[str, Any], notes: list[str]) -> Records:
    if isinstance(content, Cells):
        return find_records(content, table, options.get("columns") or {}, notes)
    headers = list(dict.fromkeys(key for row in content.rows for key in row))
    return Records(
        [str(header) for header in headers], [[row.get(header) for header in headers] for row in content.rows]
    )


def read_content(content: Content, table: Table, options: Mapping[str, Any]) -> Reading:
    reading, columns = Reading([]), options.get("columns") or {}
    records = records_of(content, table, options, reading.notes)
    places = match(table, records.headers, columns)
    reading.sources = {ours: " + ".join(records.headers[index] for index in at) for ours, at in places.items()}
    used = {index for at in places.values() for index in at}
    # A column that we do not know keeps its own name.
    named = [(at[0], ours) for ours, at in places.items()] + [
        (index, f"{header} (unused)" if table.column(header) or table.column(plain(header)) else header)
        for index, header in enumerate(records.headers)
        if header and index not in used
    ]
    reading.rows = [{name: record[index] for index, name in named} for record in records.rows]
    for ours, at in places.items():
        for row, record in zip(reading.rows, records.rows, strict=True) if len(at) > 1 else ():
            row[ours] = "".join(cells.as_text(record[index] or "") for index in at)
    if usual := [
        f"{theirs} is read as {ours}"
        for ours, theirs in reading.sources.items()
        if ours not in columns and plain(theirs) != ours
    ]:
        reading.notes.append(f"{listing(usual)}.")
    _read_numbers(reading, table, options, content.delimiter if isinstance(content, Cells) else ",")
    if isinstance(content, Features):
        reading.crs, reading.is_graph = content.crs, content.is_graph
        reading.notes += content.notes
        _add_geometries(reading, content.geometries, table)
    else:
        _drop_total(reading, table)
        if table.column("x") and not table.column("geometry") and "x" not in places:
            wkt = next((name for _, name in named if plain(name) in ("wkt", "geometry", "geom")), None)
            _add_geometries(reading, [row.pop(wkt) or None for row in reading.rows] if wkt else [], table)
    _give_ids(reading, table, columns)
    return reading


def _read_numbers(reading: Reading, table: Table, options: Mapping[str, Any], delimiter: str) -> None:
    numeric = [
        column for column in table.columns if column.kind in ("number", "whole") and column.name in reading.sources
    ]
    texts = {c.name: {row[c.name] for row in reading.rows if isinstance(row[c.name], str)} - {""} for c in numeric}
    for column in numeric:
        words = sorted(text for text in texts[column.name] if not _has_digit(text))
        theirs = reading.sources[column.name]
        is_mostly_words = 2 * len(words) > len(texts[column.name]) and len(words) > 1
        if is_mostly_words and column.name not in (options.get("columns") or {}) and plain(theirs) != column.name:
            offers = [Offer(f"It is not the {column.name}", {"columns": {column.name: None}})]
            offers += (
                [Offer("It is the name", {"columns": {column.name: None, "name": theirs}})]
                if table.column("name")
                else []
            )
            problem = (
                f"{quoted(theirs)} usually means {column.name}, but here it holds words such as {quoted(words[0])}"
            )
            mend = f'Name the right column, or none, as in {{"path": ..., "columns": {{"{column.name}": null}}}}'
            raise InputError(Fault(problem, mend, offers=tuple(offers)))
    decimal = options.get("decimal") or decimal_mark({c.name: sorted(texts[c.name]) for c in numeric}, delimiter)
    for column in numeric:
        mark = mark_of(column.name, texts[column.name], decimal)
        spelt = {text: as_python(text, mark, column.unit == "share") for text in texts[column.name]}
        for row in reading.rows:
            if isinstance(cell := row[column.name], str):
                row[column.name] = spelt.get(cell, cell)


def _drop_total(reading: Reading, table: Table) -> None:
    """A first or last row that has no name, or is called a total, and whose number is the others' sum."""
    texts = [column.name for column in table.columns if column.kind == "text" and column.name in reading.sources]
    summed = [name for name in ("population", "trips", "km", "minutes") if name in reading.sources]
    for index in (-1, 0) if len(reading.rows) > 2 else ():
        row = reading.rows[index]
        labels = [cell for cell in (row[name] for name in texts) if cell != ""]
        is_called_total = any(is_total(cell) for cell in row.values() if isinstance(cell, str))
        for name in summed if is_called_total or not labels else ():
            with suppress(cells.CellError):
                whole = math.fsum(cells.as_number(other[name] or 0) for other in reading.rows)
                if whole and math.isclose(whole, 2 * cells.as_number(row[name]), rel_tol=1e-6):
                    reading.notes.append(
                        f"The {'last' if index else 'first'} row is the total of the others, and is left out."
                    )
                    del reading.rows[index]
                    return


def kind_of(geometry: Any) -> str:
    kind = (
        geometry.get("type") if isinstance(geometry, dict) else str(geometry or "").partition("(")[0].partition(" ")[0]
    )
    return str(kind).lower().removeprefix("multi")


def _add_geometries(reading: Reading, geometries: list[Any], table: Table) -> None:
    own = table.column("geometry")
    wanted = {"line": {"linestring"}, "area": {"polygon"}}[own.kind] if own else {"point", "polygon"}
    kinds = [kind_of(geometry) for geometry in geometries]
    if own and table.column("x") and not wanted & set(kinds):
        own, wanted = None, {"point"}
    if not any(kinds) or not (own or table.column("x")):
        return
    reading.has_own_geometry = True
    others = [kind for kind in kinds if kind and kind not in wanted]
    if others and not wanted & set(kinds):
        raise InputError(
            Fault(f"its geometry is a {others[0]}, where a {min(wanted)} is needed", "Choose another file or layer")
        )
    if others:
        reading.notes.append(
            f"{count(len(others), 'feature is', 'features are')} of another shape ({others[0]}), and left out."
        )
    if not own and "polygon" in kinds:
        reading.notes.append("Each polygon stands for a point inside it.")
    rows, reading.rows = reading.rows, []
    for row, geometry, kind in zip(rows, geometries, kinds, strict=True):
        if kind in wanted:
            row |= {"geometry": geometry} if own else _point_of(geometry)
        if kind in wanted or not kind:
            reading.rows.append(row)


def _point_of(geometry: Any) -> Row:
    try:
        shape = shapely.from_wkt(geometry) if isinstance(geometry, str) else shapely.geometry.shape(geometry)
        if not np.isfinite(shapely.get_coordinates(shape)).all():
            raise ValueError  # GEOS would put it at 0, 0.
        point = max(shapely.get_parts(shape), key=lambda part: part.area).representative_point()
        return {"x": point.x, "y": point.y}
    except (shapely.errors.ShapelyError, ValueError, TypeError, LookupError, AttributeError):
        return {"x": "a broken geometry", "y": "a broken geometry"}


def _give_ids(reading: Reading, table: Table, columns: Mapping[str, Any]) -> None:
    if not (column := table.column("id")) or not all(cells.is_blank(row.get("id")) for row in reading.rows):
        return
    names = [str(row.get("name") or "") for row in reading.rows]
    by_name = all(names) and len(set(names)) == len(names)
    if column.required and reading.rows:
        reading.notes.append(f"It has no ids, so its {'names' if by_name else 'row numbers'} serve as them.")
    for number, (row, name) in enumerate(zip(reading.rows, names, strict=True), 1):
        row["id"] = name if by_name else str(number)
