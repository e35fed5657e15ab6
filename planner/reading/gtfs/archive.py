"""A feed's zip, and each of its files as columns of text."""

import codecs
import io
import posixpath
import re
import zipfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planner.core.geometry import Flags, Floats, Ints
from planner.core.scenario.faults import Fault, InputError
from planner.core.words import count, quoted
from planner.reading.files import limits
from planner.reading.files.folders import base_name, is_clutter, member, opened_zip

_TELLING = ("stop_times.txt", "trips.txt")


def is_feed(content: bytes) -> bool:
    with suppress(InputError), opened_zip(content, "", most_bytes=np.inf) as archive:
        names = [base_name(name).lower() for name in archive.namelist()]
        return any(name in _TELLING for name in names) and not any(name.endswith("scenario.json") for name in names)
    return False


@contextmanager
def files_in(content: bytes, name: str) -> Iterator[dict[str, Callable[[], bytes]]]:
    """By their names in lower case, from whichever folder holds the feed."""
    with opened_zip(content, name, limits.MOST_FEED_BYTES) as archive:
        infos = [info for info in archive.infolist() if not is_clutter(info)]
        folders = {posixpath.dirname(info.filename) for info in infos if base_name(info.filename).lower() in _TELLING}
        if len(folders) != 1:
            problem = f"{name} holds {count(len(folders), 'feed')}" if folders else f"{name} has no stop_times.txt"
            raise InputError(Fault(problem, "Give a zip of one GTFS feed"))

        def reader(info: zipfile.ZipInfo) -> Callable[[], bytes]:
            return lambda: member(archive, info)

        yield {base_name(i.filename).lower(): reader(i) for i in infos if posixpath.dirname(i.filename) in folders}


def zipped(files: Mapping[str, Callable[[], bytes]]) -> bytes:
    """The same files give the same bytes."""
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, read in files.items():
            archive.writestr(zipfile.ZipInfo(name), read(), zipfile.ZIP_DEFLATED, 2)
    return content.getvalue()


def is_utf16(data: bytes) -> bool:
    return data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))


def _frame(data: bytes, wanted: Sequence[str]) -> tuple[pd.DataFrame, bool]:
    """With whether its encoding is a guess."""
    options: dict[str, Any] = {"dtype": object, "na_filter": False, "index_col": False, "skip_blank_lines": False}
    options |= {"usecols": lambda header: header.strip().lower() in wanted, "skipinitialspace": True}
    try:
        return pd.read_csv(io.BytesIO(data), encoding="utf-16" if is_utf16(data) else "utf-8-sig", **options), False
    except UnicodeError:
        return pd.read_csv(io.BytesIO(data), encoding="cp1252", encoding_errors="replace", **options), True


class Sheet:
    """Each column is held as its distinct texts, so that millions of rows cost little."""

    def __init__(self, name: str, data: bytes, required: Sequence[str], optional: Sequence[str] = ()) -> None:
        self.name = name
        if (rows := data.count(b"\n")) > limits.MOST_FEED_ROWS:
            problem = f"{name} has {rows:,} rows, and the limit is {limits.MOST_FEED_ROWS:,}"
            raise InputError(Fault(problem, "Cut the feed down to the study area, or to fewer days"))
        body = data if is_utf16(data) else data.removeprefix(codecs.BOM_UTF8)
        skipped = body[:999].count(b"\n", 0, len(body[:999]) - len(body[:999].lstrip()))
        try:
            frame, self.is_guessed = _frame(body.lstrip() or ",".join(required).encode(), [*required, *optional])
        except (ValueError, IndexError) as error:
            cause = str(error).rpartition("C error: ")[2].strip()
            cause = re.sub(
                r"EOF inside string starting at row (\d+)",
                lambda at: f"a quote in line {int(at[1]) + 1 + skipped} never closes",
                cause,
            )
            raise InputError(
                Fault(f"{name} is not valid CSV ({cause})", "Close its quotes, or export it again")
            ) from None
        self._columns = {}
        for header, cells in frame.items():
            codes, texts = pd.factorize(cells.to_numpy())
            self._columns[str(header).strip().lower()] = [*map(str.strip, texts), ""], codes.astype(np.int32)
        if missing := [column for column in required if column not in self._columns]:
            raise InputError(
                Fault(f"{name}, line 1: there is no column {missing[0]}", "Add it, and part columns by commas")
            )
        self.lines = np.arange(len(frame)) + 2 + skipped
        self.keep(~np.all([self.is_blank(column) for column in self._columns], axis=0))

    def keep(self, rows: Flags | Ints) -> None:
        self.lines = self.lines[rows]
        self._columns = {name: (texts, codes[rows]) for name, (texts, codes) in self._columns.items()}

    def has(self, column: str) -> bool:
        return column in self._columns

    def mapped(self, column: str, convert: Callable[[str], Any], kind: Any) -> NDArray[Any]:
        texts, codes = self._columns.get(column) or ([""], np.zeros(len(self.lines), int))
        return np.array([convert(text) for text in texts], kind)[codes]

    def texts(self, column: str) -> list[str]:
        return list(self.mapped(column, str, object))

    def is_blank(self, column: str) -> Flags:
        return self.mapped(column, lambda text: not text, bool)

    def refuse(self, rows: Flags, column: str, problem: str, mend: str) -> None:
        if rows.any():
            at, others = int(np.where(rows, self.lines, np.inf).argmin()), int(rows.sum()) - 1
            cell, more = self.texts(column)[at], f" (and {count(others, 'more line')})" * bool(others)
            said = f"is {quoted(cell)}, {problem}" if cell else "is blank"
            raise InputError(Fault(f"{self.name}, line {self.lines[at]}{more}: {column} {said}", mend))

    def numbers(self, column: str, convert: Callable[[str], float], example: str, needed: bool = True) -> Floats:
        """A blank that is not needed is not a number."""

        def number(text: str) -> float:
            with suppress(ValueError):
                return value if abs(value := convert(text)) < 1e15 else np.nan
            return np.nan

        values = self.mapped(column, number, float)
        self.refuse(
            np.isnan(values) & (needed | ~self.is_blank(column)), column, "which is not valid", f"Write it as {example}"
        )
        return values

    def ids(self, column: str) -> dict[str, int]:
        """A row that repeats another in all that we read is dropped."""
        self.refuse(self.is_blank(column), column, "", "Give it an id")
        self.keep(~pd.DataFrame({name: codes for name, (_, codes) in self._columns.items()}).duplicated().to_numpy())
        texts = self.texts(column)
        self.refuse(pd.Index(texts).duplicated(), column, "as in an earlier line", "Give each row its own id")
        return {text: rank for rank, text in enumerate(texts)}

    def among(self, column: str, known: Mapping[str, int], source: str = "") -> Ints:
        """With no `source` to name, an unknown id is -1."""
        found = self.mapped(column, lambda text: known.get(text, -1), np.int64)
        if source:
            self.refuse(found < 0, column, f"which is not in {source}", f"Correct it, or add it to {source}")
        return found
