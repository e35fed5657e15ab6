"""Outlines and town labels for maps that draw with no network."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import Geod

from output import with_xy, write_csv, write_geojson
from packages import Cache
from spain import read_municipalities, read_provinces
from world import read_countries, read_settlements

SPANISH_TOWN_POPULATION = 20_000  # every provincial capital is larger
EUROPEAN_CITY_POPULATION = 200_000
WORLD_CITY_POPULATION = 500_000
MILLION_CITY_RADIUS_KM = 8


def build(cache: Cache, folder: Path) -> None:
    _write_outlines(folder / "world.geojson", read_countries(cache, "world_110m"), decimals=2)
    _write_outlines(folder / "europe.geojson", read_countries(cache, "europe_50m"), decimals=3)
    _write_outlines(folder / "spain-provinces.geojson", read_provinces(cache), decimals=3)
    write_csv(folder / "towns.csv", _towns(cache))


def _write_outlines(path: Path, outlines: gpd.GeoDataFrame, decimals: int) -> None:
    # Plain rounding could make a ring cross itself; set_precision keeps it valid.
    snapped = shapely.set_precision(outlines.geometry.to_numpy(), 10**-decimals)
    write_geojson(path, outlines.set_geometry(shapely.orient_polygons(snapped), crs=outlines.crs), decimals)


def _towns(cache: Cache) -> pd.DataFrame:
    spanish = read_municipalities(cache)
    spanish = spanish[spanish.population >= SPANISH_TOWN_POPULATION]
    abroad = read_settlements(cache).query("countrycode != 'ES'")
    least = np.where(abroad.continent == "EU", EUROPEAN_CITY_POPULATION, WORLD_CITY_POPULATION)
    towns = pd.concat([spanish, _without_districts(abroad[abroad.population >= least])], ignore_index=True)
    labels = with_xy(towns, decimals=3)[["name", "x", "y", "population"]]
    return labels.sort_values(["population", "name"], ascending=[False, True])


def _without_districts(cities: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """The source does not mark districts, so drop whatever lies within a larger city's likely extent."""
    cities = cities.sort_values("population", ascending=False, kind="stable")
    x, y = cities.geometry.x.to_numpy(), cities.geometry.y.to_numpy()
    country = cities.countrycode.to_numpy()
    radius_km = MILLION_CITY_RADIUS_KM * np.sqrt(cities.population.to_numpy() / 1e6)
    earth = Geod(ellps="WGS84")
    kept = np.ones(len(cities), dtype=bool)
    for city in range(len(cities)):
        if kept[city]:
            _, _, metres = earth.inv(np.full_like(x, x[city]), np.full_like(y, y[city]), x, y)
            inside = (metres < 1000 * radius_km[city]) & (country == country[city])
            kept[city + 1 :] &= ~inside[city + 1 :]
    return cities[kept]
