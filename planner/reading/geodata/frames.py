"""A DataFrame as a sheet, and a GeoDataFrame as a layer, so that both are read as a file is."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import shapely

from planner.core.scenario.frames import is_frame
from planner.core.scenario.tables import Row
from planner.reading.files import limits
from planner.reading.files.contents import Cells, Content, Features
from planner.reading.geodata.features import features_of


def _with_index(frame: Any) -> Any:
    """An index counts if it has a name, or labels the rows of a matrix. Otherwise it only numbers the rows."""
    names = [name for name in frame.index.names if name is not None and name not in frame.columns]
    if names:
        return frame.reset_index(names)
    is_labels = frame.index.nlevels == 1 and frame.index.name is None
    if is_labels and len(frame) and set(frame.index) <= set(frame.columns):
        return frame.reset_index(names="")
    return frame


def _plain(cell: Any) -> Any:
    if isinstance(cell, shapely.Geometry):
        return None if cell.is_empty else shapely.geometry.mapping(cell)
    return cell.tolist() if isinstance(cell, np.generic | np.ndarray) else cell


def _records(frame: Any) -> list[list[Any]]:
    """Every kind of missing value is None."""
    cells = np.where(frame.isna().to_numpy(bool), np.array(None), frame.astype(object).to_numpy())
    return [[_plain(cell) for cell in record] for record in cells]


def _as_in_a_sheet(cell: Any) -> Any:
    if type(cell) is int and abs(cell) < 1e15:
        return float(cell)
    return "" if cell is None else cell if isinstance(cell, float) else str(cell).strip()


def content_of(frame: Any) -> Content:
    limits.check_shape("the frame", *frame.shape)
    frame = _with_index(frame)
    if (name := getattr(frame, "active_geometry_name", None)) in frame.columns and name is not None:
        others = frame.drop(columns=name)
        crs = frame.crs.to_wkt() if frame.crs else None
        return features_of(list(map(str, others.columns)), _records(others), frame.geometry.to_numpy(), crs)
    records = _records(frame)
    if not records or any(isinstance(cell, dict | list | tuple) for record in records for cell in record):
        rows = [dict(zip(map(str, frame.columns), record, strict=True)) for record in records]
        return Features(rows, [row.pop("geometry", None) for row in rows])
    return Cells([[_as_in_a_sheet(_plain(cell)) for cell in row] for row in (frame.columns, *records)])


def rows_of(frame: Any) -> list[Row]:
    """As they are, but for the blanks."""
    frame = _with_index(frame)
    return [
        {str(name): cell for name, cell in zip(frame.columns, record, strict=True) if cell is not None}
        for record in _records(frame)
    ]


def frame_in(source: Any) -> Any:
    """A table may be a frame, or have one in place of its path. Otherwise None."""
    found = source.get("path") if isinstance(source, Mapping) else source
    return found if is_frame(found) else None
