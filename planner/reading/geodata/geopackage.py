"""GeoPackage, read as the SQLite file that it is, so that no upload can name another file."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from typing import Any

import shapely

from planner.reading.files import limits
from planner.reading.files.contents import Content, Features
from planner.reading.geodata.features import features_of, reading_as

_ENVELOPE_BYTES = (0, 32, 48, 48, 64)


@contextmanager
def _database(content: bytes, name: str) -> Iterator[sqlite3.Connection]:
    with reading_as(name, "a GeoPackage"), closing(sqlite3.connect(":memory:")) as database:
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
        shapes = shapely.from_wkb(
            [blob and blob[8 + _ENVELOPE_BYTES[blob[3] >> 1 & 7] :] for blob in blobs], on_invalid="ignore"
        )
        crs = f"EPSG:{code}" if str(authority).upper() == "EPSG" else definition
        is_known = column and srs > 0 and "undefined" not in str(crs).lower()
        return features_of(names, records, shapes, crs if is_known else None)
