"""CSV and TSV."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from planner.reading.files import limits
from planner.reading.files.contents import Cells
from planner.reading.tables.headers import is_usual

_DELIMITERS = ",;\t|"

# A line's geometry fills one cell, and the default limit is too small for it.
csv.field_size_limit(limits.MOST_BYTES)


def _reader(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)


def _usual_names(row: list[str], rank: int) -> int:
    """Below the first row, A and B are more likely the stops of a route than the names of two columns."""
    return sum(is_usual(cell) for cell in row[: limits.MOST_COLUMNS] if not rank or cell.lower() not in ("a", "b"))


def _fit(sample: str, delimiter: str) -> tuple[int, int]:
    """Usual column names count most, and then rows of equal width. A decimal comma parts no header."""
    rows = [row for row in islice(_reader(sample, delimiter), 60) if any(row)]
    width, alike = max(
        Counter(len(row) for row in rows if len(row) > 1).items(), key=lambda item: item[::-1], default=(0, 0)
    )
    named = max((_usual_names(row, rank) for rank, row in enumerate(rows[:30])), default=0)
    return named, alike * 10_000 + width


def read_delimited(text: str, name: str) -> Cells:
    text = re.sub(r'\A"?sep=."?\s*?[\r\n]', "\n", text)
    limits.check_shape(name, max(text.count("\n"), text.count("\r")))
    delimiter = max(_DELIMITERS, key=lambda delimiter: _fit(text[:100_000], delimiter))
    if (cells := text.count(delimiter)) > 2 * limits.MOST_CELLS:
        limits.check_shape(name, 1 + cells // limits.MOST_COLUMNS, limits.MOST_COLUMNS)
    rows = [list(map(str.strip, row)) for row in _reader(text, delimiter)]
    limits.check_shape(name, len(rows), max(map(len, rows), default=0))
    return Cells(rows, delimiter)
