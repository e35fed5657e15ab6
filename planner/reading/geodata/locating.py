"""Gives positions to rows that have only a code."""

import re

from planner.atlas.spain import Place, places
from planner.core.geometry import WGS84
from planner.reading.tables.rows import Reading


def _by_code(text: object) -> Place | None:
    """A workbook drops a code's leading zero, and INE's tables follow a code with its name."""
    code = found[0] if (found := re.match(r"\d{1,5}\b", str(text).strip())) else ""
    return places("capitals").get(code.zfill(2)) if len(code) <= 2 else places("municipalities").get(code.zfill(5))


def could_locate(reading: Reading) -> bool:
    rows = reading.rows[:200]
    has_codes = "id" in reading.sources and sum(bool(_by_code(row["id"])) for row in rows) > 0.8 * len(rows)
    return has_codes and not reading.sources.keys() & {"x", "y"}


def locate(reading: Reading) -> None:
    """A row whose code is unknown stays without a position, and gets its fault."""
    reading.crs = WGS84
    for row in reading.rows:
        place = _by_code(row.get("id"))
        row |= {"x": place.x, "y": place.y} if place else {"x": None, "y": None}
    reading.notes.append("Its rows are placed by their INE codes, and a province at its capital.")
