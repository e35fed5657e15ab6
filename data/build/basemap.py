"""Outlines and town labels for maps that draw with no network."""

from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
from pyproj import Geod

from output import with_xy, write_csv, write_shapes
from packages import Cache
from spain import read_municipalities, read_provinces
from world import read_countries, read_settlements, read_waters

SPANISH_TOWN_POPULATION = 20_000  # every provincial capital is larger
EUROPEAN_CITY_POPULATION = 200_000
WORLD_CITY_POPULATION = 500_000
MILLION_CITY_RADIUS_KM = 8
FINE_DEGREES, COARSE_DEGREES, BORDER_DEGREES = 0.004, 0.04, 0.1


def build(cache: Cache, folder: Path) -> None:
    countries, provinces, towns = read_countries(cache), read_provinces(cache), read_municipalities(cache)
    write_shapes(folder / "countries.npz", countries.simplify(COARSE_DEGREES), countries.code, decimals=2)
    write_shapes(folder / "land.npz", *_with_provinces(countries, provinces))
    write_shapes(folder / "spain-municipalities.npz", towns.outline, [""] * len(towns))
    for name in ("lakes", "rivers"):
        waters = read_waters(cache, name)
        write_shapes(folder / f"{name}.npz", waters, [""] * len(waters), decimals=2)
    write_csv(folder / "towns.csv", _towns(cache))


def _with_provinces(countries: gpd.GeoDataFrame, provinces: gpd.GeoDataFrame) -> tuple[list[Any], list[str]]:
    """Spain is its provinces. Its neighbours grow to meet them, or the sea would show through the border."""
    is_spain, fine = countries.code == "ES", provinces.union_all()
    coarse, shapes = countries[is_spain].union_all(), []
    for shape in countries[~is_spain].simplify(FINE_DEGREES):
        if shape.dwithin(coarse, BORDER_DEGREES):
            shape = (shape | (coarse & shape.buffer(BORDER_DEGREES))) - fine
        shapes.append(shape)
    return [*shapes, *provinces.geometry], [*countries.code[~is_spain], *["ES"] * len(provinces)]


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
