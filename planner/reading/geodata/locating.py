"""Gives positions to rows that have only a code or a name."""

import difflib
import re

from planner.atlas import countries
from planner.atlas.countries import Country
from planner.atlas.spain import Place, places
from planner.core.geometry import WGS84
from planner.core.scenario.cells import is_blank
from planner.core.scenario.faults import InputError
from planner.core.scenario.tables import Table
from planner.core.words import listing, plain, quoted
from planner.reading.files.contents import Reading

_PLAINLY_LARGER = 8  # Than its namesakes, for a town to be the one that is meant.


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


def _question(name: str, country: Country, namesakes: list[countries.Place]) -> tuple[str, str]:
    if namesakes:
        which = (f"{each.population:,} people at x {each.x}, y {each.y}" for each in namesakes)
        problem = f"{quoted(name)} could be {len(namesakes)} places in {country.name}"
        return problem, f"Give this row its x and y: {listing(which, 'or', most=5)}"
    known = {plain(place.name): place.name for place in countries.places(country.code)}
    near = [quoted(known[close]) for close in difflib.get_close_matches(plain(name), known, 4, 0.7)]
    mend = "Correct it, or give this row its x and y" + f". The nearest are {listing(near)}" * bool(near)
    return f"{country.name} has no town {quoted(name)} of a thousand people or more", mend


def locate_by_name(reading: Reading, table: Table, country_name: str) -> None:
    """A row that has its own position keeps it."""
    country, faults = countries.find(country_name), []
    by_name, by_other = dict[str, list[countries.Place]](), dict[str, list[countries.Place]]()
    for place in countries.places(country.code):
        by_name.setdefault(plain(place.name), []).append(place)
        for other in {plain(other) for other in place.also.split("|") if other}:
            by_other.setdefault(other, []).append(place)
    takes_people = bool(table.column("population")) and "population" not in reading.sources
    for index, row in enumerate(reading.rows):
        if not (is_blank(row.get("x")) or is_blank(row.get("y"))):
            continue
        name = str(row.get("name") or row.get("id") or "")
        found = sorted({*by_name.get(plain(name), []), *by_other.get(plain(name), [])}, key=lambda p: -p.population)
        if found and all(_PLAINLY_LARGER * other.population <= found[0].population for other in found[1:]):
            row |= {"x": found[0].x, "y": found[0].y} | ({"population": found[0].population} if takes_people else {})
        else:
            faults.append(table.fault(index, row, *_question(name, country, found)))
    if faults:
        raise InputError(faults)
    reading.crs = WGS84
    reading.notes.append(
        f"Its rows are found by name in {country.name}{', with their populations' * takes_people}, by GeoNames."
    )
