"""GeoParquet, and plain Parquet."""

import io

import numpy as np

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
        frame = geopandas.read_parquet(io.BytesIO(content))
        cells = frame.drop(columns=frame.geometry.name).reset_index(drop=frame.index.name is None).astype(object)
        records = cells.where(cells.notna(), None).map(lambda cell: str(cell) if isinstance(cell, np.ndarray) else cell)
        return features_of(
            cells.columns, records.to_numpy(), frame.geometry.to_numpy(), frame.crs and frame.crs.to_wkt()
        )
