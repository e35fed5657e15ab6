"""Writers whose bytes depend on the data alone, with one record a line so that diffs stay readable."""

import io
import json
import zipfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

LONGITUDE_LATITUDE = "EPSG:4326"
DECIMALS = 5  # about a metre


def write_text(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8", newline="\n")


def write_json(path: Path, content: dict[str, Any]) -> None:
    write_text(path, json.dumps(content, ensure_ascii=False, indent=2) + "\n")


def write_csv(path: Path, table: pd.DataFrame) -> None:
    write_text(path, table.to_csv(index=False, lineterminator="\n"))


def write_geojson(path: Path, table: gpd.GeoDataFrame, decimals: int = DECIMALS) -> None:
    table = table.to_crs(LONGITUDE_LATITUDE)
    rounded = shapely.transform(table.geometry.to_numpy(), lambda points: points.round(decimals))
    features = ",\n".join(
        json.dumps(feature, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
        for feature in table.set_geometry(rounded).iterfeatures(drop_id=True)
    )
    write_text(path, f'{{"type":"FeatureCollection","features":[\n{features}\n]}}\n')


def with_xy(points: gpd.GeoDataFrame, decimals: int = DECIMALS) -> pd.DataFrame:
    """The table with its points as longitude `x` and latitude `y`."""
    degrees = points.geometry.to_crs(LONGITUDE_LATITUDE)
    return points.drop(columns="geometry").assign(x=degrees.x.round(decimals), y=degrees.y.round(decimals))


def write_arrays(path: Path, arrays: Mapping[str, Any]) -> None:
    """As `numpy.savez_compressed`, but with no date in it."""
    with zipfile.ZipFile(path, "w") as archive:
        for name, array in arrays.items():
            np.save(content := io.BytesIO(), array)
            archive.writestr(zipfile.ZipInfo(f"{name}.npy"), content.getvalue(), zipfile.ZIP_DEFLATED, 9)


def write_shapes(path: Path, shapes: Any, labels: Iterable[str], decimals: int = 3) -> None:
    """Single lines or polygons, each with its whole's label. A point is its step from the last, which packs well."""
    parts, owners = shapely.get_parts(shapely.set_precision(np.asarray(shapes), 10**-decimals), return_index=True)
    parts, owners = parts[~shapely.is_empty(parts)], owners[~shapely.is_empty(parts)]
    # Largest first, so that an enclave is drawn over what surrounds it.
    order = np.argsort(-shapely.area(parts), kind="stable")
    kind, points, offsets = shapely.to_ragged_array(parts[order])
    steps = np.diff(np.round(points * 10**decimals).astype(np.int32), axis=0, prepend=np.int32(0)).T.copy()
    head = {"kind": int(kind), "decimals": decimals, "labels": np.array(list(labels))[owners[order]], "steps": steps}
    write_arrays(path, head | {f"offsets{level}": part for level, part in enumerate(offsets)})
