"""Finds the table in a sheet: under its titles, above its totals and footnotes, or as a square matrix."""

import re
from dataclasses import dataclass
from typing import Any

from planner.core.scenario.cells import as_text
from planner.core.scenario.faults import Fault, InputError
from planner.core.scenario.tables import Table
from planner.core.words import quoted
from planner.reading.files.contents import Cells
from planner.reading.tables.headers import ColumnMap, could_be_for, plain

_MOST_TITLE_ROWS = 30
_TOTAL = re.compile(r"(grand_)?(totals?|totales|sum|suma)(_|$)")


@dataclass(frozen=True)
class Records:
    headers: list[str]
    rows: list[list[Any]]


def _filled(row: list[Any]) -> int:
    return len(row) - row.count("")


def find_records(cells: Cells, table: Table, columns: ColumnMap, notes: list[str]) -> Records:
    top = cells.rows[:_MOST_TITLE_ROWS]
    if not any(map(_filled, cells.rows)):
        raise InputError(Fault("the file is empty", "Start it with a row of column names"))
    known = [sum(could_be_for(table, columns, cell) for cell in row if cell != "") for row in top]
    if max(known) < 2 and table.column("trips") and not columns and (matrix := _matrix(cells.rows, notes)):
        return matrix
    # With no name that we know, the header is the first of the widest rows.
    widest = max(map(_filled, top))
    start = max(
        range(len(top)),
        key=lambda index: (
            known[index] * (2 * _filled(top[index]) > widest or known[index] > 1),
            _filled(top[index]) == widest,
        ),
    )
    headers, rows, faults = [as_text(cell) for cell in top[start]], [], []
    for line, row in enumerate(cells.rows[start + 1 :], start + 2):
        if len(row) > len(headers) and _filled(row[len(headers) :]):
            mend = f"Put quotes around any value that holds a {cells.delimiter!r}"
            faults.append(Fault(f"line {line} has {len(row)} values, and the header has {len(headers)}", mend))
        elif row != top[start]:
            rows.append(row + [""] * (len(headers) - len(row)))
    if faults:
        raise InputError(faults)
    _drop_footnotes(rows, _filled(headers), notes)
    return Records(headers, [row for row in rows if _filled(row)])


def _drop_footnotes(rows: list[list[Any]], width: int, notes: list[str]) -> None:
    """Single cells at the end, under a blank row."""
    end = len(rows)
    while end and _filled(rows[end - 1]) <= 1:
        end -= 1
    blank = next((index for index in range(end, len(rows)) if not _filled(rows[index])), len(rows))
    if width > 1 and (footnotes := [cell for row in rows[blank:] for cell in row if cell != ""]):
        notes.append(f"The text under the table is left out, from {quoted(footnotes[0])} on.")
        del rows[blank:]


def is_total(label: Any) -> bool:
    return bool(_TOTAL.match(plain(label)))


def _matrix(rows: list[list[Any]], notes: list[str]) -> Records | None:
    """Origins down the side, and the same places as destinations along the top."""
    rows = [row for row in rows if _filled(row) > 1 or len(row) > 2]
    for start, top in enumerate(rows[:_MOST_TITLE_ROWS]):
        body = [row for row in rows[start + 1 :] if _filled(row)]
        side = next((index for index, cell in enumerate(body[0]) if cell != ""), 0) if body else 0
        ends, origins = (
            [as_text(cell) for cell in top[side + 1 :]],
            {as_text(row[side]) for row in body if len(row) > side},
        )
        if len(shared := origins & set(ends) - {""}) < 2 or 2 * len(shared) < _filled(ends):
            continue
        if any(_filled(row[side + 1 + len(ends) :]) for row in body):
            raise InputError(
                Fault("a row of the matrix is longer than its header", "Start the header with an empty cell")
            )
        totals = {
            label for label in origins | set(ends) if plain(label) in ("total", "totals", "totales", "sum", "suma")
        }
        notes.append(f"It is read as a matrix, with origins down the side{', and without its totals' * bool(totals)}.")
        trips = [
            [row[side], end, cell]
            for row in body
            for end, cell in zip(ends, row[side + 1 :], strict=False)
            if cell not in ("", "-", "0", 0) and not (totals and totals & {end, row[side]})
        ]
        return Records(["from", "to", "trips"], trips)
    return None
