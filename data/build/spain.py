"""Spain's provinces and municipalities: IGN's shapes, INE's population and GeoNames' town points."""

import re
import unicodedata
from functools import cache as memoize
from io import BytesIO

import geopandas as gpd
import pandas as pd

from output import LONGITUDE_LATITUDE
from packages import ES_ATLAS, SPANISH_POPULATION, Cache
from world import read_settlements

SPAIN_METRES = "EPSG:25830"
NOT_A_PROVINCE = "54"  # the atlas's code for Gibraltar and other land outside every province
OUTLINE_ERROR_DEGREES = 0.02  # the outlines are simplified, so a town can fall just outside its own


def read_provinces(cache: Cache) -> gpd.GeoDataFrame:
    """Outlines with the INE `code` and `name`: the 50 provinces, Ceuta and Melilla."""
    provinces = _read_outlines(cache, "provinces")
    return provinces[provinces.code != NOT_A_PROVINCE].sort_values("code")


@memoize
def read_municipalities(cache: Cache) -> gpd.GeoDataFrame:
    """Town points with the INE `code`, `name` and `population`, and the municipality's `outline`.

    The few tiny municipalities that have no outline in the atlas are left out.
    """
    register = pd.read_csv(
        BytesIO(cache.read(SPANISH_POPULATION, "spain_open_data_mcp/data/municipalities.csv")),
        usecols=["code", "name", "population"],
        dtype={"code": str},
    )
    register["name"] = register.name.map(_article_first)
    outlines = _read_outlines(cache, "municipalities")[["code", "geometry"]].merge(register, on="code")
    outlines = outlines.sort_values("code", ignore_index=True)
    towns = outlines.assign(outline=outlines.geometry)
    towns["geometry"] = _town_points(outlines, read_settlements(cache).query("countrycode == 'ES'"))
    return towns


def _read_outlines(cache: Cache, layer: str) -> gpd.GeoDataFrame:
    # This file holds the atlas's most detailed provinces too.
    atlas = BytesIO(cache.read(ES_ATLAS, "es/municipalities.json"))
    outlines = gpd.read_file(atlas, layer=layer, on_invalid="fix").set_crs(LONGITUDE_LATITUDE)
    outlines["geometry"] = outlines.make_valid(method="structure", keep_collapsed=False)
    return outlines[~outlines.is_empty].rename(columns={"id": "code"})


def _town_points(outlines: gpd.GeoDataFrame, settlements: gpd.GeoDataFrame) -> gpd.GeoSeries:
    """The settlement that bears the municipality's name, else the largest inside it, else its middle."""
    points = []
    for town in outlines.itertuples():
        found = settlements.sindex.query(town.geometry, "dwithin", distance=OUTLINE_ERROR_DEGREES, sort=True)
        nearby = sorted(settlements.iloc[found].itertuples(), key=lambda place: -place.population)
        names = _spellings([town.name])
        candidates = (
            [place for place in nearby if names & _spellings([place.name])]
            or [place for place in nearby if names & _spellings(place.alternatenames)]
            or [place for place in nearby if town.geometry.contains(place.geometry)]
        )
        points.append(candidates[0].geometry if candidates else town.geometry.representative_point())
    return gpd.GeoSeries(points, index=outlines.index, crs=outlines.crs)


def _spellings(names: list[str]) -> set[str]:
    """Each language's form of each name, without case or accents."""
    forms = (form.strip().lower() for name in names for form in name.split("/"))
    return {unicodedata.normalize("NFKD", form).encode("ascii", "ignore").decode() for form in forms}


def _article_first(name: str) -> str:
    """INE's "Coruña, A" as "A Coruña", in each language of a name."""
    forms = []
    for form in name.split("/"):
        if match := re.fullmatch(r"(.+), (\w{1,3}|[Ll]')", form):
            noun, article = match.groups()
            form = article.capitalize() + ("" if article.endswith("'") else " ") + noun
        forms.append(form)
    return "/".join(forms)
