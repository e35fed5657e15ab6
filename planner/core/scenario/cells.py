"""Turns one cell, as typed or stored, into a value of its column's kind."""

import math
import numbers
import unicodedata
from typing import Any

import numpy as np
import shapely
from shapely.geometry import shape

from planner.core.words import quoted

# Well inside what floats and HiGHS can add and multiply without losing the answer.
LARGEST_NUMBER = 1e15

_NUMBERS = (float, int, str, numbers.Real)
_YES = {"true", "yes", "y", "1", "1.0", "sí", "si", "verdadero", "s", "t", "x"}
_NO = {"false", "no", "n", "0", "0.0", "falso", "f"}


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
    if text not in _YES | _NO:
        raise CellError(f"is {quoted(value)}", "Write yes or no")
    return text in _YES


def _geometry(value: Any, kind: type, noun: str) -> Any:
    """Of that kind or its multiple, without heights, from GeoJSON, WKT or a list of points."""
    mend = f"Give {noun} as GeoJSON, as WKT or as a list of [x, y] points"
    try:
        with np.errstate(invalid="ignore"):
            if isinstance(value, str):
                found = shapely.from_wkt(value)
            else:
                found = kind(value) if isinstance(value, list | tuple) else shape(value)
    except (shapely.errors.ShapelyError, ValueError, TypeError, LookupError, AttributeError):
        raise CellError(f"cannot be read as {noun}", mend) from None
    if found.geom_type.removeprefix("Multi") != kind.__name__ or found.is_empty:
        raise CellError(f"is {'empty' if found.is_empty else 'a ' + found.geom_type}", mend)
    if not (np.abs(shapely.get_coordinates(found)) <= LARGEST_NUMBER).all():
        raise CellError("has a coordinate that is not a number", mend)
    return found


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
    line = _geometry(value, shapely.LineString, "a line")
    parts = [shapely.get_coordinates(part).tolist() for part in shapely.get_parts(line) if not part.is_empty]
    if len(parts) == 1:
        return {"type": "LineString", "coordinates": parts[0]}
    return {"type": "MultiLineString", "coordinates": parts}


def as_area(value: Any) -> dict[str, Any]:
    parts = [part for part in shapely.get_parts(_geometry(value, shapely.Polygon, "a polygon")) if not part.is_empty]
    rings = [[shapely.get_coordinates(ring).tolist() for ring in shapely.get_rings(part)] for part in parts]
    return {"type": "MultiPolygon", "coordinates": rings}
