"""One of a feed's files as columns of text, with the flaws of its rows."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planner.core.geometry import Flags, Floats, Ints
from planner.core.scenario.faults import Fault, InputError
from planner.core.scenario.ids import IdFinder, whole_number
from planner.core.words import count, listing, quoted
from planner.reading.files import limits
from planner.reading.gtfs.dialect import Dialect, dialect_of

UNKNOWN = -1
_BLANKS = {"NA", "N/A", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", "None"}  # As R, pandas and databases write them.
_MAY_BE_NA = re.compile(r"(name|parent_station|(stop|route|trip|service)_id)$")


def _frame(data: bytes, dialect: Dialect, wanted: Sequence[str]) -> tuple[pd.DataFrame, bool]:
    """With whether its encoding is a guess."""
    options: dict[str, Any] = {"dtype": object, "na_filter": False, "index_col": False, "skip_blank_lines": False}
    options |= {"usecols": lambda header: header.strip().lower() in wanted, "skipinitialspace": True}
    options |= {"sep": dialect.delimiter, "skiprows": dialect.lines_before}
    try:
        return pd.read_csv(io.BytesIO(data), encoding="utf-16" if dialect.is_utf16 else "utf-8-sig", **options), False
    except UnicodeError:
        return pd.read_csv(io.BytesIO(data), encoding="cp1252", encoding_errors="replace", **options), True


def decimal(text: str) -> float:
    """No number in a feed has thousands, so a comma is a spreadsheet's decimal mark."""
    return float(text.replace(",", ".").replace("−", "-"))


class Columns:
    """Each is held as its distinct texts, so that millions of rows cost little."""

    def __init__(self, name: str, data: bytes, required: Sequence[str], optional: Sequence[str] = ()) -> None:
        self.name, self._flaws = name, list[tuple[Ints, str]]()
        if (rows := data.count(b"\n")) > limits.MOST_FEED_ROWS:
            problem = f"{name} has {rows:,} rows, and the limit is {limits.MOST_FEED_ROWS:,}"
            raise InputError(Fault(problem, "Cut the feed down to the study area, or to fewer days"))
        data = data if data[:999].strip(b"\xef\xbb\xbf\xff\xfe\0 \r\n") else ",".join(required).encode()
        dialect = dialect_of(data)
        self._source = data, dialect
        try:
            frame, self.is_guessed = _frame(data, dialect, [*required, *optional])
        except (ValueError, IndexError) as error:
            cause = re.sub(
                r"EOF inside string starting at row (\d+)",
                lambda at: f"a quote in line {int(at[1]) + 1} never closes",
                str(error).rpartition("C error: ")[2].strip(),
            )
            mend = "Close its quotes, or export it again"
            raise InputError(Fault(f"{name} is not valid CSV ({cause})", mend)) from None
        self._columns = {}
        for header, cells in frame.items():
            codes, texts = pd.factorize(cells.to_numpy())
            column, stripped = str(header).strip().lower(), [*map(str.strip, texts), ""]
            if not _MAY_BE_NA.search(column) or (column in optional and column.endswith(("route_id", "trip_id"))):
                stripped = ["" if text in _BLANKS else text for text in stripped]
            self._columns[column] = stripped, codes.astype(np.int32)
        if missing := [column for column in required if column not in self._columns]:
            raise InputError(Fault(f"{name}, line 1: there is no column {missing[0]}", "Add it"))
        self.lines = np.arange(len(frame)) + 2 + dialect.lines_before
        self.keep(~np.all([self.is_blank(column) for column in self._columns], axis=0))

    @cached_property
    def overlong_lines(self) -> list[int]:
        """Those with more values than the header, as an unquoted comma makes."""
        data, dialect = self._source
        text = data.decode("utf-16" if dialect.is_utf16 else "latin-1", "replace")
        with suppress(csv.Error):
            sizes = [
                len(row)
                for row in csv.reader(io.StringIO(text, None), delimiter=dialect.delimiter, skipinitialspace=True)
            ]
            return [line for line, size in enumerate(sizes, 1) if size > sizes[dialect.lines_before]]
        return []

    def keep(self, rows: Flags | Ints) -> None:
        self.lines = self.lines[rows]
        self._columns = {name: (texts, codes[rows]) for name, (texts, codes) in self._columns.items()}

    def mapped(self, column: str, convert: Callable[[str], Any], kind: Any) -> NDArray[Any]:
        texts, codes = self._columns.get(column) or ([""], np.zeros(len(self.lines), int))
        return np.array([convert(text) for text in texts], kind)[codes]

    def texts(self, column: str) -> list[str]:
        return list(self.mapped(column, str, object))

    def is_blank(self, column: str) -> Flags:
        return self.mapped(column, lambda text: not text, bool)

    def repeats(self, among: Flags | None = None) -> Flags:
        """The rows that repeat an earlier one in all that we read."""
        rows = slice(None) if among is None else among
        found = np.zeros(len(self.lines), bool)
        found[rows] = pd.DataFrame({name: codes[rows] for name, (_, codes) in self._columns.items()}).duplicated()
        return found

    def complaint(self, rows: Flags, column: str, problem: str) -> str:
        """Of the first of those rows in the file."""
        at, others = int(np.where(rows, self.lines, np.inf).argmin()), int(rows.sum()) - 1
        texts, codes = self._columns[column]
        said = f"is {quoted(texts[codes[at]])}, {problem}" if texts[codes[at]] else "is blank"
        more = f" (and {count(others, 'more line')})" * bool(others)
        return f"{self.name}, line {self.lines[at]}{more}: {column} {said}"

    def mark(self, rows: Flags, column: str, problem: str) -> None:
        if rows.any():
            self._flaws.append((self.lines[rows], self.complaint(rows, column, problem)))

    def flaws(self) -> Iterator[tuple[Flags, str]]:
        """The rows of each kind that was marked, and what is wrong with them."""
        return ((np.isin(self.lines, lines), words) for lines, words in self._flaws)

    @property
    def is_sound(self) -> Flags:
        return ~np.any([np.zeros(len(self.lines), bool), *(rows for rows, _ in self.flaws())], axis=0)

    def numbers(self, column: str, convert: Callable[[str], float], what: str, needed: bool = True) -> Floats:
        """What is blank or marked is not a number."""

        def number(text: str) -> float:
            with suppress(ValueError, OverflowError):
                return value if abs(value := convert(text)) < 1e15 else np.nan
            return np.nan

        values = self.mapped(column, number, float)
        self.mark(np.isnan(values) & (needed | ~self.is_blank(column)), column, f"which is not {what}")
        return values

    def codes(self, column: str, allowed: range, needed: bool = True, what: str = "") -> Ints:
        """What is blank or marked is UNKNOWN."""

        def code(text: str) -> float:
            return found if (found := whole_number(text)) is not None and found in allowed else np.nan

        values = self.numbers(column, code, what or listing(map(str, allowed), "or"), needed)
        return np.nan_to_num(values, nan=UNKNOWN).astype(np.int64)

    def ids(self, column: str, decisive: Sequence[str]) -> dict[str, int]:
        """Keeps the first row of each id. It is marked if a later one differs in a `decisive` column."""
        self.keep(~self.is_blank(column))
        rows = pd.DataFrame({name: self.texts(name) for name in (column, *decisive)}, dtype=object)
        is_first, is_repeat = ~rows.duplicated(column).to_numpy(), rows.duplicated().to_numpy()
        doubtful = rows[column].isin(rows[column][~is_first & ~is_repeat]).to_numpy()
        self.mark(doubtful & is_first, column, "as in a later line that differs")
        self.keep(is_first)
        return {text: rank for rank, text in enumerate(self.texts(column))}

    def among(self, column: str, known: Mapping[str, int], source: str = "") -> Ints:
        """An id that is not known is UNKNOWN, and is marked if there is a `source` to name."""
        finder = IdFinder(known)
        found = self.mapped(
            column, lambda text: UNKNOWN if (own := finder.find(text)) is None else known[own], np.int64
        )
        self.mark((found == UNKNOWN) & bool(source), column, f"which is not in {source}")
        return found
