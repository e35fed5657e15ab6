"""Units in a header's brackets, or in a row of their own under it."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeVar

from planner.core.scenario.tables import Column
from planner.core.words import plain

Key = TypeVar("Key")
COUNTS = ("population", "trips", "containers", "passengers")
_BRACKETS = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]\s*")
_SIZES = {
    1e3: "k thousand thousands 000 000s 1000 1000s 1_000 x1000 x_1000 miles milliers tausend tsd migliaia milhares",
    1e6: "m mn million millions millones millionen mio milioni milhoes meur",
    1e9: "bn billion billions mrd milliards milliarden miliardi",
}
_IN_A_SIZE = re.compile(r"(?i)[\s_,]+(?:in|en|em)[\s_]+(\S+)$")
_SPANS = {
    "day": "day daily dia jour tag giorno",
    "year": "year yearly annual yr ano an jahr anno",
    "week": "weekly week",
}
# By our unit: the factor that brings each other to it.
_FACTORS = {
    "km": {1: "km", 1e-3: "m metres meters metros meter metri", 1.609344: "mi mile miles"},
    "min": {1: "min mins minutes minutos minuten minuti", 60: "h hr hours horas heures std", 1 / 60: "s sec seconds"},
    "hours": {1: "h hr hours horas heures std", 1 / 60: "min mins minutes"},
}
_CURRENCIES = {"eur": "eur euro euros meur €", "usd": "usd dollars $", "gbp": "gbp £", "chf": "chf"}
_OTHER_UNITS = re.compile(
    r"(^|_)(deg(ree)?s?|degres|grad[oi]?s?|graus|dd|wgs_?84|m|km|km_h|count|number|persons?|personas|personnes|"
    r"personen|persone|pessoas|people|inh|inhabitants|hab|habitant[e]?s|einwohner|ew|abitanti|pax|trips|per|day|daily|"
    r"year|teu|units?)(_|$)"
)
_SIDE = re.compile(r"(?i)\W*(?:[°º]|deg(?:rees)?)?\s*([NSEWO])(?:orth|outh|ast|est)?\W*")
_DATE = re.compile(r"(\d\d?[./]\d\d?[./])?(19|20)\d\d(-\d\d-\d\d)?")
_KINDS_OF_ID = {"id", "code", "text", "name", "zone", "string"}
_SIGNS = set("°º%#")


def without_unit(header: str) -> tuple[str, str]:
    """The header, and what its brackets held, or its last words such as "in 1000"."""
    if (found := _IN_A_SIZE.search(header)) and _named_in(found[1], _SIZES):
        return header[: found.start()], found[1]
    return _BRACKETS.sub(" ", header).strip(), " ".join(_BRACKETS.findall(header))


def _named_in(unit: str, names: Mapping[Key, str]) -> Key | None:
    words = f"_{plain(unit)}_" + "".join(f"{sign}_" for sign in "€$£" if sign in unit)
    return next((key for key, own in names.items() if any(f"_{name}_" in words for name in own.split())), None)


def side_of(unit: str) -> str:
    """The letter of a unit such as °W."""
    return found[1].upper() if (found := _SIDE.fullmatch(unit)) else ""


def is_of_another_span(column: Column, unit: str) -> bool:
    """How many days a year counts for is the analyst's to say."""
    return len({_named_in(column.unit, _SPANS), _named_in(unit, _SPANS)} - {None}) == 2


def with_money(column: Column, money_unit: str) -> Column:
    """So that a file's amounts can be brought to the scenario's unit."""
    return replace(column, unit=f"money: {money_unit}") if column.unit.startswith("money") else column


def _of_money(ours: str, unit: str) -> float | None:
    size, currency = _named_in(unit, _SIZES), _named_in(unit, _CURRENCIES)
    if not (size or currency) or (currency and _named_in(ours, _CURRENCIES) not in (None, currency)):
        return None
    return (size or 1) / (_named_in(ours, _SIZES) or 1)


def factor(column: Column, unit: str) -> float | None:
    """What brings a value to our unit. None if that is no unit that we know for such a column."""
    if column.unit == "share" and (unit.strip("()[] ") == "%" or plain(unit) == "percent"):
        return 0.01
    if column.unit.startswith("money"):
        return _of_money(column.unit, unit)
    if column.unit in _FACTORS:
        return _named_in(unit, _FACTORS[column.unit])
    undated = _DATE.sub("", re.sub(r"(?i)wgs.?84", "deg", unit))
    size, is_a_date = _named_in(undated, _SIZES), bool(_DATE.search(unit)) and not plain(undated)
    if column.name in COUNTS and (size or is_a_date or _named_in(unit, _SPANS)):
        return size or 1
    is_plain = _OTHER_UNITS.search(plain(undated)) or _SIGNS & set(unit) or (column.name in "xy" and side_of(unit))
    return 1 if is_plain and not re.search(r"\d", undated) else None


def is_row_of_units(numbers: list[tuple[Column, Any]], ids: list[Any], others: list[Any]) -> bool:
    """Given its cells in the columns of numbers, of ids, and in the rest. A place with no figures is none."""

    def is_note(cell: Any) -> bool:
        return isinstance(cell, str) and (cell in ("", "-", "–") or bool(_BRACKETS.fullmatch(cell)))

    def is_words(cell: Any) -> bool:
        return isinstance(cell, str) and not re.search(r"\d", cell)

    are_units = [
        isinstance(cell, str) and not cell.isdigit() and bool(factor(column, cell)) for column, cell in numbers
    ]
    has_no_id = bool(ids) and all(is_note(cell) or plain(cell) in _KINDS_OF_ID for cell in ids)
    rest = [cell for is_unit, (_, cell) in zip(are_units, numbers, strict=True) if not is_unit]
    if has_no_id and all(map(is_words, rest)) and (numbers or all(map(is_words, others))):
        return True
    return any(are_units) and all(map(is_note, rest))
