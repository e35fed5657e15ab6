"""xlsx, xls and ods."""

import io
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial, reduce
from typing import Any

from python_calamine import CalamineWorkbook

from planner.core.scenario.faults import Fault, InputError
from planner.reading.files import limits
from planner.reading.files.contents import Cells, Content
from planner.reading.files.folders import member, opened_zip

_PERCENTS = re.compile(rb"""numFmtId=["'](9|10)["']|formatCode="[^"]*%|value-type=["']percentage""")


def sheets(content: bytes, name: str) -> dict[str, Callable[[], Content]]:
    has_percents = not content.startswith(b"PK")
    if content.startswith(b"PK"):
        with opened_zip(content, name) as archive:
            for info in archive.infolist():
                xml = member(archive, info)
                limits.check_shape(name, *(_ods_shape(xml) if info.filename == "content.xml" else _xlsx_shape(xml)))
                has_percents |= info.filename.endswith(("styles.xml", "content.xml")) and bool(_PERCENTS.search(xml))
    with _reading(name):
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {sheet: partial(_cells, book, sheet, name, has_percents) for sheet in book.sheet_names}


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException:  # On a damaged file the library may panic, which is no Exception.
        raise InputError(
            Fault(f"{name} is damaged, has a password or is no workbook", "Save it again, as xlsx")
        ) from None


def _xlsx_shape(xml: bytes) -> tuple[int, int]:
    """The library fills in all between a sheet's farthest cells, so one stray cell could take all memory."""
    limits.check_shape("a sheet", xml.count(b"<row"))
    filled = re.findall(rb"""[<:]c\s(?:[^>]*?\s)?r=["']([A-Za-z]{1,3})(\d{1,9})["'][^>/]*>""", xml)
    columns = (
        reduce(lambda number, letter: 26 * number + letter % 32, letters, 0) for letters in {cell[0] for cell in filled}
    )
    return max((int(cell[1]) for cell in filled), default=0), max(columns, default=0)


def _ods_shape(xml: bytes) -> tuple[int, int]:
    """Rows and cells may be repeated. Those after the last value cost nothing."""

    def repeats(part: bytes, what: bytes) -> int:
        found = re.findall(rb"number-" + what + rb"""-repeated=["'](\d{1,12})""", part)
        return sum(int(count) - 1 for count in found)

    def to_last_value(part: bytes) -> bytes:
        return part[: part.find(b">", part.rfind(b"value-type=")) + 1] if b"value-type=" in part else b""

    tables = [to_last_value(table).partition(b"<table:table-row")[2] for table in xml.split(b"</table:table>")]
    rows = (to_last_value(row) for table in tables for row in table.split(b"</table:table-row>"))
    width = max(row.count(b"<table:table-cell") + repeats(row, b"columns") for row in rows)
    return max(1 + table.count(b"<table:table-row") + repeats(table, b"rows") for table in tables), width


def _cells(book: CalamineWorkbook, sheet: str, name: str, has_percents: bool) -> Cells:
    with _reading(name):
        found = book.get_sheet_by_name(sheet)
        limits.check_shape(name, found.total_height, found.total_width)
        rows = found.to_python(skip_empty_area=False)
    return Cells([[_cell(cell) for cell in row] for row in rows], may_show_percents=has_percents)


def _cell(cell: Any) -> Any:
    if isinstance(cell, float | int):
        return int(cell) if isinstance(cell, float) and cell.is_integer() else cell
    return str(cell).strip()
