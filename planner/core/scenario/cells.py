"""Turns one cell, as typed or stored, into a value of its column's kind."""

import math
import numbers
import unicodedata
from collections.abc import Mapping
from typing import Any

import numpy as np
import shapely
from shapely.geometry import shape

from planner.core.scenario.ids import whole_number
from planner.core.words import plain, quoted

# Well inside what floats and HiGHS can add and multiply without losing the answer.
LARGEST_NUMBER = 1e15

_NUMBERS = (float, int, str, numbers.Real)
_YES = set("true yes y t x 1 si s verdadero oui vrai ja j wahr vero sim verdadeiro".split())  # noqa: SIM905
_NO = set("false no n f 0 falso non faux nein falsch nao".split())  # noqa: SIM905


class CellError(ValueError):
    """Carries the problem, to follow the column's name, and the mend."""


def is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def as_text(value: Any) -> str:
    if type(value) is str and value.isascii():
        return value.strip()
    if isinstance(value, dict | list):
        raise CellError("holds a list or an object", "Give plain text")
    if isinstance(value, float):
        if not math.isfinite(value):
            raise CellError("is not a number or text (NaN)", "Give plain text")
        if value.is_integer():
            value = int(value)
    # JSON can spell half a character, which no file or page could hold.
    text = str(value).encode(errors="replace").decode()
    return unicodedata.normalize("NFC", text.strip())


def as_number(value: Any) -> float:
    try:
        if "_" in value if type(value) is str else isinstance(value, bool) or not isinstance(value, _NUMBERS):
            raise ValueError
        result = float(value)
    except (ValueError, OverflowError):
        raise CellError(f"is {quoted(value)}, which is not a number", "Give a number such as 12.5") from None
    if math.isnan(result):
        raise CellError("is NaN, which is not a number", "Give a number such as 12.5")
    if abs(result) > LARGEST_NUMBER:
        raise CellError(f"is {value}, which is too large", "Give a number below 1e15, in a larger unit")
    return result


def as_whole(value: Any) -> int:
    result = as_number(value)
    if not result.is_integer():
        raise CellError(f"is {value}", "Give a whole number")
    return int(result)


def as_flag(value: Any) -> bool:
    text = str(value).strip().lower()
    if text not in _YES and text not in _NO:
        text = plain(text) if text.isalpha() else str(whole_number(text))
    if text not in _YES | _NO:
        raise CellError(f"is {quoted(value)}", "Write yes or no")
    return text in _YES


def _without_heights(coordinates: Any) -> Any:
    is_point = not (coordinates and isinstance(coordinates[0], list | tuple))
    return coordinates[:2] if is_point else [_without_heights(part) for part in coordinates]


def _shapes(value: Any) -> list[Any]:
    """Of GeoJSON: each single shape that can be made. A part of a line with one point cannot."""
    if value.get("type") == "GeometryCollection":
        return [found for member in value["geometries"] if member for found in _shapes(member)]
    kind, coordinates = value["type"].removeprefix("Multi"), _without_heights(value["coordinates"])
    parts = coordinates if kind != value["type"] else [coordinates]
    return [shape({"type": kind, "coordinates": part}) for part in parts if kind != "LineString" or len(part) > 1]


def single_shapes(value: Any, kind: type = shapely.LineString) -> list[Any]:
    """Those that are not empty, from GeoJSON, WKT or a list of the points of that kind. Raises ValueError."""
    try:
        with np.errstate(invalid="ignore"):
            if isinstance(value, list | tuple):
                found = [kind(_without_heights(value))]
            elif isinstance(value, Mapping):
                found = _shapes(value)
            else:
                found = [shapely.from_wkt(value) if isinstance(value, str) else shape(value)]
    except (shapely.errors.ShapelyError, TypeError, LookupError, AttributeError, RecursionError) as error:
        raise ValueError from error
    while any(hasattr(each, "geoms") for each in found):
        found = list(shapely.get_parts(found))
    return [each for each in found if not each.is_empty]


def _parts(value: Any, kind: type, noun: str) -> list[Any]:
    """Those of that kind, which in a collection may stand beside others."""
    mend = f"Give {noun} as GeoJSON, as WKT or as a list of [x, y] points"
    try:
        found = single_shapes(value, kind)
    except ValueError:
        raise CellError(f"cannot be read as {noun}", mend) from None
    if not (parts := [each for each in found if isinstance(each, kind)]):
        raise CellError(f"is a {found[0].geom_type}" if found else "is empty, or has one point", mend)
    if not (np.abs(shapely.get_coordinates(parts)) <= LARGEST_NUMBER).all():
        raise CellError("has a coordinate that is not a number", mend)
    return parts


def _is_plain_line(value: Any) -> bool:
    points = value.get("coordinates") if type(value) is dict and value.get("type") == "LineString" else None
    return (
        type(points) is list
        and len(points) > 1
        and all(
            type(point) is list
            and len(point) == 2
            and type(point[0]) is type(point[1]) is float
            and abs(point[0]) + abs(point[1]) < 1e15
            for point in points
        )
    )


def as_line(value: Any) -> dict[str, Any]:
    if _is_plain_line(value):  # Most are, and this is ten times as fast.
        return {"type": "LineString", "coordinates": [point.copy() for point in value["coordinates"]]}
    parts = [shapely.get_coordinates(part).tolist() for part in _parts(value, shapely.LineString, "a line")]
    if len(parts) == 1:
        return {"type": "LineString", "coordinates": parts[0]}
    return {"type": "MultiLineString", "coordinates": parts}


def as_area(value: Any) -> dict[str, Any]:
    parts = _parts(value, shapely.Polygon, "a polygon")
    rings = [[shapely.get_coordinates(ring).tolist() for ring in shapely.get_rings(part)] for part in parts]
    return {"type": "MultiPolygon", "coordinates": rings}


def as_line_or_area(value: Any) -> dict[str, Any]:
    try:
        return as_line(value)
    except CellError:
        return as_area(value)
