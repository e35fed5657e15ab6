"""Units in a header's brackets, or in a row of their own under it."""

import re
from typing import Any

from planner.core.scenario.tables import Column
from planner.core.words import plain

COUNTS = ("population", "trips", "containers", "passengers")
_BRACKETS = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]\s*")
# By what a column holds: the factor that brings each unit to ours.
_FACTORS = {
    "count": {
        1e3: "k thousand thousands 000 000s 1000 1000s 1_000 x1000 x_1000 miles milliers tausend tsd migliaia milhares",
        1e6: "million millions millones millionen mio milioni milhoes",
    },
    "km": {1: "km", 1e-3: "m metres meters metros meter metri", 1.609344: "mi mile miles"},
    "min": {1: "min mins minutes minutos minuten minuti", 60: "h hr hours horas heures std", 1 / 60: "s sec seconds"},
    "hours": {1: "h hr hours horas heures std", 1 / 60: "min mins minutes"},
}
_OTHER_UNITS = re.compile(
    r"(^|_)(deg(ree)?s?|degres|grad[oi]?s?|graus|dd|wgs_?84|m|km|km_h|count|number|persons?|personas|personnes|"
    r"personen|persone|pessoas|people|inh|inhabitants|hab|habitant[e]?s|einwohner|ew|abitanti|pax|trips|per|day|daily|"
    r"year|teu|eur|usd|gbp|chf|units?)(_|$)"
)
_KINDS_OF_ID = {"id", "code", "text", "name", "zone", "string"}
_SIGNS = set("°º%€$£#")


def without_unit(header: str) -> tuple[str, str]:
    """The header, and what its brackets held."""
    return _BRACKETS.sub(" ", header).strip(), " ".join(_BRACKETS.findall(header))


def factor(column: Column, unit: str) -> float | None:
    """What brings a value to our unit. None if that is no unit that we know for such a column."""
    words = plain(unit)
    if column.unit == "share" and (unit.strip("()[] ") == "%" or words == "percent"):
        return 0.01
    for size, names in _FACTORS.get("count" if column.name in COUNTS else column.unit, {}).items():
        if any(f"_{name}_" in f"_{words}_" for name in names.split()):
            return size
    is_plain = column.unit not in _FACTORS and (_OTHER_UNITS.search(words) or _SIGNS & set(unit))
    return 1 if is_plain and not re.search(r"\d", re.sub(r"(?i)wgs.?84|(19|20)\d\d", "", unit)) else None


def is_row_of_units(numbers: list[tuple[Column, Any]], ids: list[Any]) -> bool:
    """Given its cells in the columns of numbers, and in those of ids. A place with no figures is none."""

    def is_note(cell: Any) -> bool:
        return isinstance(cell, str) and (cell in ("", "-", "–") or bool(_BRACKETS.fullmatch(cell)))

    are_units = [
        isinstance(cell, str) and not cell.isdigit() and bool(factor(column, cell)) for column, cell in numbers
    ]
    if not all(is_unit or is_note(cell) for is_unit, (_, cell) in zip(are_units, numbers, strict=True)):
        return False
    return any(are_units) or (
        bool(numbers and ids) and all(is_note(cell) or plain(cell) in _KINDS_OF_ID for cell in ids)
    )
