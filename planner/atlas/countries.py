"""Every country, and its towns of a thousand people or more. Districts are listed beside their cities."""

import csv
import io
import re
import zipfile
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from planner.atlas import world
from planner.core.geometry import WGS84, Floats, Space
from planner.core.paths import BASEMAP
from planner.core.scenario.faults import Fault, InputError, Offer
from planner.core.terrain import Bounds, is_within
from planner.core.words import nearest, plain, quoted, suggestion

_OTHER_NAMES = {"uk": "GB", "britain": "GB", "great_britain": "GB", "united_states_of_america": "US", "espana": "ES"}
_OTHER_NAMES |= {"netherlands": "NL", "czech_republic": "CZ", "turkiye": "TR", "cote_d_ivoire": "CI", "korea": "KR"}
_KINDS_OF_REGION = re.compile(
    r"(_(metropolitan|metropolitana|city_of|citta|state|province|provincia|county|region|regione|prefecture|department|departement|departamento|district|"
    r"distrito|oblast|voivodeship|canton|kanton|landkreis|kreis|ken|sheng|comunidad|community|of|de|del|di|du|da|do))+_"
)
_DISTRICTS_KM = 8  # Around a city of a million. It grows with the root of its people.


class Country(NamedTuple):
    code: str
    long_code: str
    name: str
    capital: str
    population: int


class Place(NamedTuple):
    name: str
    x: float
    y: float
    population: int
    also: str = ""  # Its other names, between bars.
    state: str = ""
    county: str = ""  # The level below the state, such as a Spanish province.


def _rows(name: str) -> list[list[str]]:
    with zipfile.ZipFile(BASEMAP / "places.zip") as archive:
        return list(csv.reader(io.StringIO(archive.read(f"{name}.csv").decode())))[1:]


@cache
def every() -> dict[str, Country]:
    rows = sorted(_rows("countries"), key=lambda row: row[2])
    return {code: Country(code, long, name, capital, int(people)) for code, long, name, capital, people in rows}


def name_of(text: str) -> str:
    """The usual English name for an ISO code or another name. Any other text stays as it is."""
    code = _OTHER_NAMES.get(plain(text), text.upper())
    return every()[code].name if code in every() else text


def find(text: str) -> Country:
    """By its English name or its ISO code."""
    codes = {plain(name): each.code for each in every().values() for name in each[:3]} | _OTHER_NAMES
    if code := codes.get(plain(text)):
        return every()[code]
    names = [each.name for each in every().values()]
    advice, near = suggestion(text, names, "Give its English name or ISO code, as Poland or PL"), nearest(text, names)
    offers = (Offer(f"Use {near}", {"locate": near}),) if near else ()
    raise InputError(Fault(f"there is no country {quoted(text)}", advice, offers=offers))


@lru_cache(maxsize=32)
def places(code: str) -> list[Place]:
    """The largest first."""
    return [Place(name, float(x), float(y), int(people), *more) for name, x, y, people, *more in _rows(code)]


def region_key(name: str) -> str:
    """Without words such as "Province of"."""
    return _KINDS_OF_REGION.sub("_", f"_{plain(name)}_").strip("_") or plain(name)


@lru_cache(maxsize=32)
def regions(code: str) -> dict[str, set[str]]:
    """The states and counties that each key may mean, by their English name, their own name or their ISO code."""
    found = dict[str, set[str]]()
    for name in {name for place in places(code) for name in (place.state, place.county) if name}:
        found.setdefault(region_key(name), set()).add(name)
    for _, name, others in (row for row in _rows("regions") if row[0] == code):
        for other in others.split("|"):
            found.setdefault(region_key(other), set()).add(name)
    return found


def points_of(some: list[Place]) -> Floats:
    return Space(WGS84).points([(place.x, place.y) for place in some])


def without_districts(some: list[Place], km: float = _DISTRICTS_KM) -> list[Place]:
    """Of places that come largest first. The source does not mark districts, so it goes by a city's likely extent."""
    points, is_kept = points_of(some), np.ones(len(some), bool)
    tree = KDTree(points)
    for rank, place in enumerate(some):
        if is_kept[rank] and place.population > 20_000:
            inside = np.array(tree.query_ball_point(points[rank], km * (place.population / 1e6) ** 0.5))
            is_kept[inside[inside > rank]] = False
    return [place for place, kept in zip(some, is_kept, strict=True) if kept]


def code_at(x: float, y: float) -> str:
    """Of the country whose land is nearest."""
    land = world.shapes("land")
    known = np.flatnonzero(np.isin(land.labels, list(every())))
    return str(land.labels[known[shapely.STRtree(land.parts[known]).nearest(shapely.Point(x, y))]])


def within(bounds: Bounds) -> list[Place]:
    """The largest first."""
    land, (west, south, east, north) = world.shapes("land"), bounds
    boxes = shapely.MultiPolygon([shapely.box(west + turn, south, east + turn, north) for turn in (-360, 0, 360)])
    codes = set(land.labels[shapely.intersects(land.parts, boxes.buffer(0.05))]) & every().keys()
    found = (place for code in sorted(codes) for place in places(code) if is_within(bounds, place.x, place.y))
    return sorted(found, key=lambda place: -place.population)


@lru_cache(maxsize=256)
def around(x: float, y: float, km: float) -> list[Place]:
    """Of the nearest country, the largest first."""
    some = places(code := code_at(x, y))
    gaps = np.linalg.norm(_points(code) - Space(WGS84).points([(x, y)]), axis=1)
    return [some[rank] for rank in np.flatnonzero(gaps <= km).tolist()]


@lru_cache(maxsize=8)
def _points(code: str) -> Floats:
    return points_of(places(code))


@cache
def latin_names() -> dict[str, str]:
    """Of the names in other scripts, each with its largest place's."""
    large = sorted((int(row[3]), row[0], row[4]) for code in every() for row in _rows(code) if row[4])
    return {other: name for _, name, also in large for other in also.split("|") if not other.isascii()}
