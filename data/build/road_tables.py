"""A road network as the `places` and `roads` tables of a scenario."""

import geopandas as gpd
import pandas as pd
import shapely

from network import Network, node_at, path_km, path_line
from output import with_xy
from roads import whole_roads


def road_tables(
    network: Network, places: gpd.GeoDataFrame, municipalities: gpd.GeoDataFrame, road_kmh: float
) -> tuple[pd.DataFrame, gpd.GeoDataFrame]:
    """The places (`id`, `name`, `population`) with the junctions added, and the roads between them all.

    Roads are named after the places at their ends, or the municipalities that those ends lie in.
    """
    nodes = [node_at(point) for point in places.geometry]
    runs = whole_roads(network, nodes)
    junctions = sorted({node for run in runs for node in (run[0].start, run[-1].end)} - set(nodes))
    ids = dict(zip(nodes, places.id, strict=True))
    ids |= {node: f"J{number}" for number, node in enumerate(junctions, start=1)}
    names = dict(zip(nodes, places.name, strict=True))
    outlines = municipalities.set_index("name").outline.to_crs(places.crs)
    names |= {node: outlines.distance(shapely.Point(node)).idxmin() for node in junctions}

    all_places = gpd.GeoDataFrame({"id": ids.values()}, geometry=shapely.points(list(ids)), crs=places.crs)
    table = with_xy(all_places).merge(places[["id", "name", "population"]], on="id", how="left")
    table["population"] = table.population.fillna(0).astype(int)
    roads = [
        {
            "id": f"R{number}",
            "from": ids[run[0].start],
            "to": ids[run[-1].end],
            "minutes": round(60 * path_km(run) / road_kmh, 3),
            "name": _road_name(names[run[0].start], names[run[-1].end]),
            "assumed": run[0].assumed,
            "geometry": path_line(run),
        }
        for number, run in enumerate(runs, start=1)
    ]
    return table[["id", "name", "x", "y", "population"]], gpd.GeoDataFrame(roads, crs=places.crs)


def _road_name(start: str, end: str) -> str:
    return f"Road near {start}" if start == end else f"{start} – {end}"
