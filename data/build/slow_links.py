"""Spain's conventional railway, as links between the capitals that are next to each other on it."""

from pathlib import Path

import numpy as np
import pandas as pd
from pyproj import Transformer
from scipy import sparse
from scipy.sparse import csgraph

from output import LONGITUDE_LATITUDE
from spain import SPAIN_METRES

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


def between(cities: pd.DataFrame, railways: Path) -> pd.DataFrame:
    chords = pd.read_csv(railways).to_numpy()
    nodes, ends = np.unique(chords[:, :4].reshape(-1, 2), axis=0, return_inverse=True)
    graph = sparse.csr_array((chords[:, 4] + 1e-6, tuple(ends.reshape(-1, 2).T)), (len(nodes),) * 2)
    to_metres = Transformer.from_crs(LONGITUDE_LATITUDE, SPAIN_METRES, always_xy=True).transform
    track, towns = (np.transpose(to_metres(*points.T)) for points in (nodes, cities[["x", "y"]].to_numpy()))
    stations = np.linalg.norm(towns[:, None] - track, axis=2).argmin(axis=1)
    by_rail = pd.DataFrame(csgraph.dijkstra(graph, directed=False, indices=stations)[:, stations], cities.id, cities.id)
    rows = []
    for name in map(str.strip, SERVED.split(",")):
        start, end = name.split("-")
        km = KM.get(name) or round(by_rail[start][end])
        rows.append((start, end, MINUTES.get(name) or round(60 * km / KMH), km))
    return pd.DataFrame(rows, columns=["from", "to", "minutes", "km"])
