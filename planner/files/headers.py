"""Matches a file's column names with a table's."""

import re
import unicodedata
from collections.abc import Iterable, Mapping

from planner.core.faults import Fault, InputError
from planner.core.tables import Table
from planner.core.words import quoted, suggestion

ColumnMap = Mapping[str, str | None]  # Our name to the file's; None leaves ours absent.


def plain(header: str) -> str:
    return re.sub(r"[\s_-]+", "_", unicodedata.normalize("NFKC", header).strip().casefold())


def known_headers(table: Table, columns: ColumnMap) -> dict[str, list[str]]:
    """Our columns, by the plain form of the header that holds them."""
    known: dict[str, list[str]] = {}
    for column in table.columns:
        if (header := columns.get(column.name, column.name)) is not None:
            known.setdefault(plain(header), []).append(column.name)
    return known


def our_names(table: Table, headers: Iterable[str], columns: ColumnMap) -> dict[str, list[str]]:
    """For each header, the columns that it fills. One that we do not know keeps its own name."""
    headers, known = list(headers), known_headers(table, columns)
    plain_headers = [plain(header) for header in headers]
    faults = []
    for ours, theirs in columns.items():
        if not table.column(ours):
            mend = suggestion(ours, [column.name for column in table.columns])
            faults.append(Fault(f"columns names {quoted(ours)}, which this table does not have", mend))
        elif theirs is not None and plain(theirs) not in plain_headers:
            faults.append(Fault(f"the file has no column {quoted(theirs)}", suggestion(theirs, headers)))
    for header in known:
        if plain_headers.count(header) > 1:
            faults.append(Fault(f"the file has two columns named {quoted(header)}", "Rename or remove one"))
    if faults:
        raise InputError(faults)
    return {
        header: known.get(plain(header)) or [f"{header} (unused)" if table.column(plain(header)) else header]
        for header in headers
    }
