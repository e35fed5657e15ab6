"""Gives positions to rows that have only a code."""

import re

from planner.atlas.spain import Place, places
from planner.core.geometry import WGS84
from planner.core.words import plain
from planner.reading.files.contents import Reading


def _by_code(text: object) -> Place | None:
    """A workbook drops a code's leading zero, and INE's tables follow a code with its name."""
    code = found[0] if (found := re.match(r"\d{1,5}\b", str(text).strip())) else ""
    return places("capitals").get(code.zfill(2)) if len(code) <= 2 else places("municipalities").get(code.zfill(5))


def could_locate(reading: Reading) -> bool:
    """Small numbers are anyone's ids, so they count as provinces only by their names or their header."""
    rows = reading.rows[:200]
    if "id" not in reading.sources or reading.sources.keys() & {"x", "y"}:
        return False
    found = [(row, place) for row in rows if (place := _by_code(row["id"]))]
    if len(found) <= 0.8 * len(rows):
        return False
    if re.search(r"(^|_)(ine|c?prov?|provincias?|c?mun)(_|$)", plain(reading.sources["id"])):
        return True
    named = [
        (plain(name), plain(place.name)) for row, place in found if (name := row.get("name") or _words_of(row["id"]))
    ]
    if named:
        return 2 * sum(ours[:5] in theirs or (theirs[:5] in ours and len(theirs) > 2) for theirs, ours in named) > len(
            named
        )
    return all(len(place.id) == 5 for _, place in found)


def _words_of(text: object) -> str:
    return str(text).lstrip("0123456789 .")


def locate(reading: Reading) -> None:
    """A row whose code is unknown stays without a position, and gets its fault."""
    reading.crs = WGS84
    for row in reading.rows:
        place = _by_code(row.get("id"))
        row |= {"x": place.x, "y": place.y} if place else {"x": None, "y": None}
    reading.notes.append("Its rows are placed by their INE codes, and a province at its capital.")
