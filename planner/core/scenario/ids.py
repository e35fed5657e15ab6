"""Finds the id that a cell means, after a spreadsheet has taken it for a number, or a person has given the name."""

import re
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from functools import cached_property

from planner.core.words import plain

_WHOLE = re.compile(r"(\d{1,40})(?:[.,]0+)?", re.ASCII)
_WITH_EXPONENT = re.compile(r"\d(?:[.,]\d{1,20})?[eE]\+\d\d", re.ASCII)


def whole_number(text: str) -> int | None:
    """Of 7, 007, 7.0, 7,00 and 7E+00."""
    if found := _WHOLE.fullmatch(text):
        return int(found[1])
    if _WITH_EXPONENT.fullmatch(text) and (value := Decimal(text.replace(",", "."))) == int(value):
        return int(value)
    return None


def _only(pairs: Iterable[tuple[str, str]], key_of: Callable[[str], object]) -> dict[object, str | None]:
    """The id of each spelling's key. None where two ids share one."""
    found: dict[object, str | None] = {}
    for spelling, known in pairs:
        if (key := key_of(spelling)) not in (None, ""):
            found[key] = known if found.get(key, known) == known else None
    return found


class IdFinder:
    def __init__(self, ids: Iterable[str], names: Mapping[str, str] | None = None) -> None:
        """With `names`, by id, it also finds an id by its name, and whatever the case and accents."""
        self._ids, self._names = set(ids), names or {}

    def find(self, text: str) -> str | None:
        """None unless just one id fits."""
        if text in self._ids:
            return text
        if (number := whole_number(text)) in self._by_number:
            return self._by_number[number]
        return self._by_name.get(text) or self._by_plain_name.get(plain(text)) or self._by_code_and_name(text)

    def _by_code_and_name(self, text: str) -> str | None:
        code, _, name = text.partition(" ")
        known = self.find(code) if name and self._names else None
        return known if known and plain(self._names.get(known)) == plain(name) else None

    def namesakes(self, text: str) -> list[str]:
        """The ids among which a name cannot decide."""
        if self._by_plain_name.get(plain(text), "") is not None:
            return []
        return [known for known, name in self._names.items() if plain(text) in (plain(name), plain(known))]

    @cached_property
    def _by_number(self) -> dict[object, str | None]:
        return _only(((known, known) for known in self._ids), whole_number)

    @cached_property
    def _by_name(self) -> dict[object, str | None]:
        return _only(((name, known) for known, name in self._names.items()), str)

    @cached_property
    def _by_plain_name(self) -> dict[object, str | None]:
        return _only(((text, known) for known, name in self._names.items() for text in (known, name)), plain)
