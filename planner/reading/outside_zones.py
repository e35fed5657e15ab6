"""Demand that starts or ends outside the study, as most of a national matrix does."""

import difflib
import re
from collections import defaultdict
from contextlib import suppress

from planner.core.scenario import cells
from planner.core.scenario.faults import Fault, InputError, Offer
from planner.core.scenario.ids import IdFinder
from planner.core.scenario.tables import Row, Table
from planner.core.words import count, listing, percent, plain, quoted
from planner.reading.files.contents import Reading

_ENDS = ("from", "to")
_CORRECT_IT = 'Correct it or, if they are all outside, give the file the option "drop_outside": true'
_LEAVE_THEM_OUT = Offer("They are outside the study", {"drop_outside": True})


def _text(cell: object) -> str:
    with suppress(cells.CellError):
        return "" if cell is None else cells.as_text(cell)
    return ""


def _amount(row: Row) -> float:
    with suppress(cells.CellError):
        return cells.as_number(row.get("trips", row.get("containers")))
    return 0.0


def leave_out(reading: Reading, table: Table, places: list[Row], others: list[Row], is_sure: bool) -> None:
    """Unless the analyst `is_sure`, it asks where the zones look more like misspelt places, or `others`."""
    names = {known: _text(row.get("name")) or known for row in places if (known := _text(row.get("id")))}
    finder = IdFinder(names, names)
    find = finder.find
    # In GMNS, demand is between zones, and a node says which zone it stands for.
    zones = {zone: _text(row.get("id")) for row in reversed(places) if (zone := _text(row.get("zone_id")))}
    if by_zone := bool(zones) and plain(reading.sources.get("from", "")).endswith("zone_id"):
        find = IdFinder(zones).find
    texts = {cell: _text(cell) for cell in {str(row.get(end) or "") for row in reading.rows for end in _ENDS}}
    found = {cell: find(text) for cell, text in texts.items() if text}
    outside = {cell for cell, known in found.items() if known is None and not finder.namesakes(texts[cell])}
    kept, lost = [], defaultdict[str, float](float)
    for row in reading.rows if outside or by_zone else ():
        if beyond := [cell for end in _ENDS if (cell := str(row.get(end))) in outside]:
            lost[beyond[0]] += _amount(row)
        else:
            kept.append(row | {end: zones.get(found.get(str(row.get(end))) or "") for end in _ENDS if by_zone})
    if outside:
        noun, whole = "trips" if table.column("trips") else "containers", sum(map(_amount, reading.rows))
        most_first = sorted(outside, key=lambda cell: (-lost[cell], cell))
        which = f"{count(len(outside), 'zone')} that the study does not have ({listing(most_first, most=5)})"
        share = f"{percent(sum(lost.values()) / (whole or 1))} of its {noun} start or end in {which}"
        if not kept:
            example = listing((quoted(known) for known in list(names)[:3]), "or")
            raise InputError(Fault(share, f"Give the study's ids, such as {example}, or its names"))
        if not is_sure:
            reached = {zones.get(known or "") if by_zone else known for known in found.values()}
            idle = {known: name for known, name in names.items() if known not in reached}
            _ask_if_misspelt(share, most_first, idle, names)
            _ask_if_mistaken(share, most_first, others)
        reading.notes.append(f"{share}, and are left out.")
    reading.rows[:] = kept or reading.rows


def _ask_if_misspelt(share: str, outside: list[str], idle: dict[str, str], names: dict[str, str]) -> None:
    """`idle` are the places that the demand never names."""
    spellings = {plain(text): text for known, name in names.items() for text in (name, known)}
    wordy = [text for text in spellings if not any(map(str.isdigit, text))]
    unused = {plain(text) for pair in idle.items() for text in pair}
    for zone in (zone for zone in outside[:200] if not any(map(str.isdigit, zone))):
        is_longer = [
            text
            for text in unused & set(wordy)
            if f"_{text}_" in f"_{plain(zone)}_" or f"_{plain(zone)}_" in f"_{text}_"
        ]
        if near := difflib.get_close_matches(plain(zone), wordy, n=1, cutoff=0.8) or sorted(is_longer):
            problem = f"{share}, but {quoted(zone)} may mean {quoted(spellings[near[0]])}"
            raise InputError(Fault(problem, _CORRECT_IT, offers=(_LEAVE_THEM_OUT,)))


def _ask_if_mistaken(share: str, outside: list[str], others: list[Row]) -> None:
    stations = {_text(row.get(name)) for row in others for name in ("id", "name")}
    for zone in outside:
        if re.fullmatch(r"\d[.,]\d+E\+\d\d", zone) or zone in stations:
            what = (
                "is a station, and trips run between zones"
                if zone in stations
                else "is an id that a spreadsheet has rounded"
            )
            raise InputError(Fault(f"{share}, but {quoted(zone)} {what}", _CORRECT_IT, offers=(_LEAVE_THEM_OUT,)))
