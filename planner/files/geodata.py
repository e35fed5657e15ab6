"""GeoPackage, shapefile and GeoParquet. GDAL sees only a checked shapefile, so no upload can name another file."""

import io
import sqlite3
import tempfile
import warnings
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from planner.core.faults import Fault, InputError
from planner.files import limits
from planner.files.contents import Content, Features
from planner.files.folders import Folder, base_name
from planner.files.text import decoded

_ENVELOPE_BYTES = (0, 32, 48, 48, 64)


@contextmanager
def _reading(name: str, kind: str) -> Iterator[None]:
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


def _features(names: Any, records: Any, shapes: Any, crs: str | None) -> Features:
    rows = [dict(zip(names, map(_plain, record), strict=True)) for record in records]
    geometries = [None if shape is None or shape.is_empty else _as_geojson(shape) for shape in shapely.force_2d(shapes)]
    return Features(rows or [dict[str, Any]() for _ in geometries], geometries, crs)


def _as_geojson(shape: Any) -> Any:
    if isinstance(shape, shapely.LineString):
        return {"type": "LineString", "coordinates": shapely.get_coordinates(shape).tolist()}
    return shapely.geometry.mapping(shape)


@contextmanager
def _database(content: bytes, name: str) -> Iterator[sqlite3.Connection]:
    with _reading(name, "a GeoPackage"), closing(sqlite3.connect(":memory:")) as database:
        # A file left in write-ahead mode would not open from memory.
        database.deserialize(content[:18] + b"\1\1" + content[20:])
        database.execute("PRAGMA trusted_schema = OFF")
        database.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, limits.MOST_BYTES)
        stored = "SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0 AND sql NOT LIKE '% AS (%'"
        tables = {row[0] for row in database.execute(stored)}

        # Views, virtual tables and computed columns are programs, and may run for ever.
        def allow(action: int, table: str | None, *others: Any) -> int:
            is_allowed = action == sqlite3.SQLITE_READ and table in tables and not others[-1]
            return (
                sqlite3.SQLITE_OK
                if is_allowed or (action == sqlite3.SQLITE_SELECT and not others[-1])
                else sqlite3.SQLITE_DENY
            )

        database.set_authorizer(allow)
        yield database


def geopackage_layers(content: bytes, name: str) -> dict[str, Callable[[], Content]]:
    with _database(content, name) as database:
        layers = database.execute("SELECT table_name FROM gpkg_contents WHERE data_type IN ('features', 'attributes')")
        return {str(layer): partial(_geopackage_layer, content, name, str(layer)) for (layer,) in layers.fetchall()}


def _geopackage_layer(content: bytes, name: str, layer: str) -> Features:
    with _database(content, name) as database:
        described = """SELECT column_name, srs_id, organization, organization_coordsys_id, definition
            FROM gpkg_geometry_columns JOIN gpkg_spatial_ref_sys USING (srs_id) WHERE table_name = ?"""
        column, srs, authority, code, definition = database.execute(described, (layer,)).fetchone() or [None] * 5
        table = '"' + layer.replace('"', '""') + '"'
        limits.check_shape(
            name, sum(1 for _ in database.execute(f"SELECT 1 FROM {table} LIMIT {limits.MOST_ROWS + 1}"))
        )
        cursor = database.execute(f"SELECT * FROM {table}")
        names, records = [item[0] for item in cursor.description], cursor.fetchall()
        blobs = [record[names.index(column)] if column else None for record in records]
        shapes = shapely.from_wkb([blob and blob[8 + _ENVELOPE_BYTES[blob[3] >> 1 & 7] :] for blob in blobs])
        crs = f"EPSG:{code}" if str(authority).upper() == "EPSG" else definition
        is_known = column and srs > 0 and "undefined" not in str(crs).lower()
        return _features(names, records, shapes, crs if is_known else None)


def read_shapefile(folder: Folder, path: str, encoding: str | None) -> Features:
    import pyogrio.raw

    name, parts = base_name(path), {".shp": folder.read(path)}
    parts |= {end: part for end in (".shx", ".dbf", ".prj", ".cpg") if (part := folder.beside(path, end)) is not None}
    if missing := [end for end in (".shx", ".dbf") if end not in parts]:
        raise InputError(Fault(f"{name} lacks its {' and '.join(missing)}", "Zip all the shapefile's files together"))
    limits.check_shape(name, (len(parts[".shx"]) - 100) // 8)
    with _reading(name, "a shapefile"), tempfile.TemporaryDirectory() as scratch:
        if parts[".shp"][:4] != b"\0\0\x27\x0a":
            raise ValueError
        for end, part in parts.items():
            Path(scratch, f"layer{end}").write_bytes(part)
        # With no .cpg, and no code page in its header, GDAL would garble UTF-8. So we take its bytes and decide.
        is_unsaid = bool(encoding) or (".cpg" not in parts and parts[".dbf"][29] in (0, 0x57))
        meta, _, shapes, columns = pyogrio.raw.read(
            Path(scratch, "layer.shp"), encoding="ISO-8859-1" if is_unsaid else None
        )
        names, records = list(meta["fields"]), [list(record) for record in zip(*columns, strict=True)]
        if is_unsaid:
            texts = sorted({cell for record in (names, *records) for cell in record if isinstance(cell, str)})
            spelt = dict(
                zip(
                    texts,
                    decoded("\x1f".join(["", *texts]).encode("latin-1"), name, encoding).split("\x1f")[1:],
                    strict=True,
                )
            )
            names, *records = ([spelt.get(cell, cell) for cell in record] for record in (names, *records))
        return _features(names, records, shapely.from_wkb(shapes), meta["crs"])


def read_geoparquet(content: bytes, name: str) -> Features:
    import geopandas
    import pyarrow.parquet

    with _reading(name, "GeoParquet"):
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
        return _features(cells.columns, records.to_numpy(), frame.geometry.to_numpy(), frame.crs and frame.crs.to_wkt())
