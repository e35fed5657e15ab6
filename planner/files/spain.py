"""The bundled places, stations, railways and roads of mainland Spain."""

import csv
import re
from functools import cache
from typing import NamedTuple

import numpy as np

from planner.core.geometry import WGS84, Floats
from planner.core.paths import SPAIN
from planner.files.rows import Reading


class Place(NamedTuple):
    id: str
    name: str
    x: float
    y: float
    population: int


@cache
def places(name: str) -> dict[str, Place]:
    """The "municipalities", by their INE codes, the "capitals", by their provinces', or the "stations"."""
    with (SPAIN / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    return {
        row["id"]: Place(row["id"], row["name"], float(row["x"]), float(row["y"]), int(row.get("population", 0)))
        for row in rows
    }


@cache
def chords(name: str) -> Floats:
    """The "railways" or the "roads": rows of two points and the km between them."""
    return np.loadtxt(SPAIN / f"{name}.csv", delimiter=",", skiprows=1)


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
