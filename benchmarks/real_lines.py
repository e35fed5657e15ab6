"""High-speed lines that were built. All figures are approximate, from general knowledge."""

from typing import NamedTuple


class Line(NamedTuple):
    name: str
    ends: tuple[tuple[float, float], tuple[float, float]]
    km: float
    cost: float  # In M EUR, at the prices of its day.


LINES = (
    Line("Madrid–Valladolid (2007)", ((-3.682, 40.472), (-4.727, 41.642)), 180, 4205),
    Line("Córdoba–Málaga (2007)", ((-4.790, 37.888), (-4.432, 36.712)), 155, 2539),
    Line("Ourense–Santiago (2011)", ((-7.873, 42.350), (-8.545, 42.871)), 87, 2550),
    Line("Albacete–Alicante (2013)", ((-1.848, 39.000), (-0.495, 38.344)), 165, 1920),
    Line("Barcelona–Figueres (2013)", ((2.140, 41.379), (2.943, 42.265)), 131, 3700),
    Line("Olmedo–Zamora (2015)", ((-4.686, 41.288), (-5.740, 41.516)), 95, 748),
    Line("Valladolid–León (2015)", ((-4.727, 41.642), (-5.582, 42.595)), 163, 1620),
    Line("Antequera–Granada (2019)", ((-4.720, 37.071), (-3.609, 37.184)), 122, 1675),
    Line("Zamora–Pedralba (2020)", ((-5.740, 41.516), (-6.690, 42.026)), 110, 898),
    Line("Pedralba–Ourense (2021)", ((-6.690, 42.026), (-7.873, 42.350)), 119, 2965),
    Line("Venta de Baños–Burgos (2022)", ((-4.494, 41.920), (-3.666, 42.371)), 87, 759),
    Line("La Robla–Pola de Lena (2023)", ((-5.629, 42.803), (-5.829, 43.160)), 50, 4000),
)
