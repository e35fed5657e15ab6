"""Writers whose bytes depend on the data alone, with one record a line so that diffs stay readable."""

import json
from pathlib import Path
from typing import Any

import geopandas as gpd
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
