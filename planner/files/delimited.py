"""CSV and TSV tables."""

import csv
import io
import re
from itertools import islice

from planner.core.faults import Fault, InputError
from planner.core.tables import Row, Table
from planner.core.words import listing
from planner.files.headers import ColumnMap, known_headers, our_names, plain
from planner.files.numbers import as_python, decimal_mark
from planner.files.text import MOST_BYTES

_DELIMITERS = ",;\t|"
_MOST_TITLE_ROWS = 30

# A line's geometry fills one cell, and the default limit is too small for it.
csv.field_size_limit(MOST_BYTES)


def read_delimited(text: str, table: Table, columns: ColumnMap, decimal: str | None) -> list[Row]:
    text = re.sub(r'\A"?sep=."?\s*?[\r\n]', "\n", text)
    delimiter, title_rows = _find_header(text, table, columns)
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    records = [(reader.line_num, [cell.strip() for cell in record]) for record in islice(reader, title_rows, None)]
    (_, headers), *body = records
    names = our_names(table, filter(None, headers), columns)
    rows, faults = [], []
    for line, cells in body:
        if any(cells[len(headers) :]):
            mend = f"Put quotes around any value that holds a {delimiter!r}"
            faults.append(Fault(f"line {line} has {len(cells)} values, and the header has {len(headers)}", mend))
        elif any(cells) and cells != headers:
            rows.append(
                {name: cell for header, cell in zip(headers, cells, strict=False) if header for name in names[header]}
            )
    if faults:
        raise InputError(faults)
    numeric = [column.name for column in table.columns if column.kind in ("number", "whole")]
    decimal = decimal or decimal_mark((row[name] for row in rows for name in numeric if name in row), delimiter)
    return [row | {name: as_python(row[name], decimal) for name in numeric if name in row} for row in rows]


def _find_header(text: str, table: Table, columns: ColumnMap) -> tuple[str, int]:
    """The delimiter and the row that give most of the table's column names."""
    known = known_headers(table, columns)
    best, found = 0, (",", 0)
    for delimiter in _DELIMITERS:
        reader = csv.reader(io.StringIO(text[:100_000], newline=None), delimiter=delimiter, skipinitialspace=True)
        for index, record in enumerate(islice(reader, _MOST_TITLE_ROWS)):
            matches = len({plain(cell) for cell in record} & known.keys())
            if matches > best:
                best, found = matches, (delimiter, index)
    if not best:
        problem = "the file has no row of column names that we know" if text.strip() else "the file is empty"
        raise InputError(Fault(problem, f"Start it with a row that names {listing(known)}"))
    return found
