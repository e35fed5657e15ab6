"""GeoParquet, and plain Parquet."""

import io
import json
from typing import Any

import numpy as np
import shapely

from planner.reading.files import limits
from planner.reading.files.contents import Features
from planner.reading.geodata.features import features_of, reading_as


def read_geoparquet(content: bytes, name: str) -> Features:
    import geopandas
    import pyarrow.parquet

    with reading_as(name, "GeoParquet"):
        about = pyarrow.parquet.read_metadata(io.BytesIO(content))
        limits.check_shape(name, about.num_rows, about.num_columns)
        groups = (about.row_group(index) for index in range(about.num_row_groups))
        limits.check_bytes(name, sum(group.total_byte_size for group in groups), " when unpacked")
        if b"geo" not in (about.metadata or {}):
            rows = pyarrow.parquet.read_table(io.BytesIO(content)).to_pylist()
            return Features(rows, [None] * len(rows))
        frame = geopandas.read_parquet(_without_broken_shapes(content, json.loads(about.metadata[b"geo"])))
        cells = frame.drop(columns=frame.geometry.name).reset_index(drop=frame.index.name is None).astype(object)
        records = cells.where(cells.notna(), None).map(lambda cell: str(cell) if isinstance(cell, np.ndarray) else cell)
        return features_of(
            cells.columns, records.to_numpy(), frame.geometry.to_numpy(), frame.crs and frame.crs.to_wkt()
        )


def _without_broken_shapes(content: bytes, geo: dict[str, Any]) -> io.BytesIO:
    """GeoPandas would refuse the whole file for one line with one point."""
    import pyarrow.parquet

    name = geo["primary_column"]
    if geo["columns"][name].get("encoding") != "WKB":
        return io.BytesIO(content)
    table = pyarrow.parquet.read_table(io.BytesIO(content))
    shapes = shapely.to_wkb(shapely.from_wkb(table[name].to_pylist(), on_invalid="ignore"))
    table = table.set_column(table.schema.get_field_index(name), name, pyarrow.array(shapes, pyarrow.binary()))
    pyarrow.parquet.write_table(table, mended := io.BytesIO())
    return mended
