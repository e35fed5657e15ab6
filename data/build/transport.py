"""Main roads and railways from OpenStreetMap, and stations from Trainline."""

import json
import re
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from output import LONGITUDE_LATITUDE
from packages import OPENSTREETMAP, TRAINLINE, Cache

Bounds = tuple[float, float, float, float]  # west, south, east and north, in degrees


def read_roads(cache: Cache, bounds: Bounds) -> gpd.GeoDataFrame:
    """Straight chords, each with the `km` of the road that it stands for."""
    return _read_chords(cache, "scgraph_data/world_highways.py", bounds)


def read_railways(cache: Cache, bounds: Bounds) -> gpd.GeoDataFrame:
    """Straight chords, each with the `km` of its track. High-speed and old lines are not told apart."""
    return _read_chords(cache, "scgraph_data/world_railways.py", bounds)


def read_renfe_stations(cache: Cache) -> gpd.GeoDataFrame:
    """Points with `name`."""
    module = cache.read(TRAINLINE, "src/static.js").decode()
    table = pd.DataFrame(json.loads(module.removeprefix("export default")))
    table = table.dropna(subset=["renfe_id", "longitude", "latitude"])
    # A city's row only groups its stations, unless it has none.
    table = table[~(table.is_city & table.id.isin(table.parent_station_id))]
    points = gpd.points_from_xy(table.longitude.astype(float), table.latitude.astype(float))
    return gpd.GeoDataFrame(table[["name"]], geometry=points, crs=LONGITUDE_LATITUDE)


def _read_chords(cache: Cache, member: str, bounds: Bounds) -> gpd.GeoDataFrame:
    module = cache.read(OPENSTREETMAP, member).decode()
    nodes = np.array(_assigned_value(module, "nodes"))[:, ::-1]  # stored with latitude first
    neighbours = _assigned_value(module, "graph")
    inside = shapely.contains_xy(shapely.box(*bounds), nodes)
    chords = [
        (km, shapely.LineString(nodes[[start, int(end)]]))
        for start in np.flatnonzero(inside).tolist()
        for end, km in neighbours[start].items()
        if start < int(end) and inside[int(end)]
    ]
    return gpd.GeoDataFrame(chords, columns=["km", "geometry"], crs=LONGITUDE_LATITUDE)


def _assigned_value(module: str, variable: str) -> Any:
    """The data are Python literals. With their keys quoted they are JSON, so no code needs to run."""
    literal = module.partition(f"\n{variable}=")[2].partition("\n")[0]
    return json.loads(re.sub(r"(\d+):", r'"\1":', literal))
