"""What the readers of binary formats share: their errors, and their shapes as GeoJSON."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import shapely

from planner.core.scenario.faults import Fault, InputError
from planner.reading.files.contents import Features


@contextmanager
def reading_as(name: str, kind: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except InputError:
        raise
    except Exception:  # Each library has many errors of its own for a damaged file.
        raise InputError(Fault(f"{name} is damaged, or is not {kind}", "Export it again")) from None


def _plain(value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, bytes) or value != value else value


def features_of(names: Any, records: Any, shapes: Any, crs: str | None) -> Features:
    rows = [dict(zip(names, map(_plain, record), strict=True)) for record in records]
    geometries = [None if shape is None or shape.is_empty else _as_geojson(shape) for shape in shapely.force_2d(shapes)]
    return Features(rows or [dict[str, Any]() for _ in geometries], geometries, crs)


def _as_geojson(shape: Any) -> Any:
    if isinstance(shape, shapely.LineString):
        return {"type": "LineString", "coordinates": shapely.get_coordinates(shape).tolist()}
    return shapely.geometry.mapping(shape)
