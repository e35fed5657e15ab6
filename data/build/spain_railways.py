"""Spain's railways as links between capitals, each on its course over the bundled track."""

from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely
from planner.studies.expansion.ground.laying import smoothed
from pyproj import Geod
from scipy import sparse
from scipy.sparse import csgraph

from spain_network import LINKS

KMH = 90
# The railways do not say which lines carry passengers, so these are from general knowledge.
# Where a high-speed line joins the same two capitals, the old line is left out.
SERVED = """
    A Coruña-Lugo, Albacete-Ciudad Real, Albacete-Madrid, Albacete-Valencia, Alicante-Valencia, Almería-Granada,
    Almería-Madrid, Badajoz-Ciudad Real, Bilbao-Burgos, Bilbao-Logroño, Burgos-Logroño, Burgos-Palencia,
    Burgos-Vitoria, Cáceres-Madrid, Cádiz-Sevilla, Castellón-Tarragona, Córdoba-Jaén, Granada-Málaga,
    Guadalajara-Pamplona, Guadalajara-Soria, Huelva-Sevilla, Jaén-Madrid, León-Ourense, Logroño-Zaragoza,
    Lugo-Ourense, Madrid-Ávila, Málaga-Sevilla, Ourense-Pontevedra, Palencia-Santander, Pamplona-San Sebastián,
    Pamplona-Vitoria, Pamplona-Zaragoza, Salamanca-Segovia, Salamanca-Valladolid, Salamanca-Ávila,
    San Sebastián-Vitoria, Teruel-Valencia, Teruel-Zaragoza, Valladolid-Zamora, Valladolid-Ávila
"""
# Approximate, from general knowledge: lengths that the railways lack or get wrong, and rides that are partly fast.
KM = {"Guadalajara-Soria": 190, "Teruel-Valencia": 170, "Teruel-Zaragoza": 185, "Palencia-Santander": 217}
KM |= {"Bilbao-Logroño": 173, "Logroño-Zaragoza": 171, "Pamplona-San Sebastián": 139}
MINUTES = {"Castellón-Tarragona": 85, "Granada-Málaga": 70, "Guadalajara-Pamplona": 160, "Málaga-Sevilla": 110}
MINUTES |= {"Ourense-Pontevedra": 70, "Salamanca-Segovia": 65, "Cádiz-Sevilla": 85, "Cáceres-Madrid": 185}


# Capitals whose high-speed station lies outside them, on a line that passes them by.
OUT_OF_TOWN = {"Tarragona": (1.274, 41.192), "Segovia": (-4.096, 40.911), "Guadalajara": (-3.126, 40.587)}
OUT_OF_TOWN |= {"Cuenca": (-2.144, 40.035)}
WAY_ROUND = 1.5  # Cities that high-speed lines join within this many times the straight line get no candidate.
PASSES_BY = 1.12  # Nor do those with a third city so little out of the way: the line would call there.
ON_THE_TRACK_KM, BELL_KM, INTO_TOWN_KM = 12, 2.5, 25


class Railways:
    def __init__(self, cities: pd.DataFrame, folder: Path) -> None:
        chords = pd.read_csv(folder / "railways.csv").to_numpy()
        self.nodes, ends = np.unique(chords[:, :4].reshape(-1, 2), axis=0, return_inverse=True)
        self.graph = sparse.csr_array((chords[:, 4] + 1e-6, tuple(ends.reshape(-1, 2).T)), (len(self.nodes),) * 2)
        self.cities = dict(zip(cities.id, cities[["x", "y"]].to_numpy(), strict=True))

    def course(self, start: str, end: str, stations: dict[str, Any]) -> tuple[float, str | None]:
        """The km from station to station, and a smooth line from city to city. None where the track is missing."""
        gaps = [km_between(self.nodes, stations.get(city, self.cities[city])) for city in (start, end)]
        first, last = (int(gap.argmin()) for gap in gaps)
        km, before = csgraph.dijkstra(self.graph, directed=False, indices=last, return_predecessors=True)
        path = [first]
        while before[path[-1]] >= 0:
            path.append(before[path[-1]])
        xy = smoothed(self.nodes[path], BELL_KM)
        for city in (start, end):
            nearness = np.clip(1 - km_between(xy, xy[0]) / INTO_TOWN_KM, 0, 1)[:, None]
            xy = (xy + (self.cities[city] - xy[0]) * nearness**2)[::-1]
        line = shapely.to_wkt(shapely.LineString(xy).simplify(0.003), rounding_precision=3)
        return float(km[first]), line if max(gap.min() for gap in gaps) < ON_THE_TRACK_KM else None


def km_between(some: Any, point: Any) -> Any:
    return Geod(ellps="WGS84").inv(*np.transpose(some), *np.broadcast_to(point, np.shape(some)).T)[2] / 1000


def conventional(railways: Railways) -> pd.DataFrame:
    rows = []
    for name in map(str.strip, SERVED.split(",")):
        start, end = name.split("-")
        own_km, line = railways.course(start, end, {})
        km = KM.get(name) or round(own_km)
        rows.append((start, end, MINUTES.get(name) or round(60 * km / KMH), km, line if own_km < 1.15 * km else None))
    return pd.DataFrame(rows, columns=["from", "to", "minutes", "km", "geometry"])


def high_speed(railways: Railways, longest_km: float) -> pd.DataFrame:
    """Those that exist, and the candidates."""
    names, rows = list(railways.cities), []
    lengths = np.zeros((len(names),) * 2)
    for start, end, _ in LINKS:
        km, line = railways.course(start, end, OUT_OF_TOWN)
        lengths[names.index(start), names.index(end)] = km
        rows.append({"from": start, "to": end, "existing": True, "km": round(km), "geometry": line})
    today = csgraph.dijkstra(lengths, directed=False)
    straight = np.array([km_between(list(railways.cities.values()), point) for point in railways.cities.values()])
    for one, other in combinations(range(len(names)), 2):
        km, by_a_third = straight[one, other], np.delete(straight[one] + straight[other], [one, other]).min()
        is_served = today[one, other] <= WAY_ROUND * km or lengths[one, other] or lengths[other, one]
        if km <= longest_km and by_a_third > PASSES_BY * km and not is_served:
            rows.append({"from": names[one], "to": names[other], "existing": False})
    return pd.DataFrame(rows).astype({"km": "Int64"})
