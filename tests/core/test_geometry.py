import numpy as np
import pytest
from pyproj import Geod

from planner.core.geometry import Space, joined, reproject


@pytest.mark.parametrize(
    ("start", "end", "crs"),
    [
        ((-3.7, 40.4), (2.2, 41.4), "EPSG:25830"),
        ((18.9, 69.6), (31.1, 70.4), "EPSG:3857"),
        ((178.4, -18.1), (-178.8, -18.2), "EPSG:4326"),
    ],
)
def test_lengths_are_true_whatever_the_crs(start, end, crs):
    [line] = Space(crs).polylines([reproject([start, end], "EPSG:4326", crs)])
    assert line.length == pytest.approx(Geod(ellps="WGS84").inv(*start, *end)[2] / 1000, rel=1e-5)


def test_parts_join_in_any_order_and_direction():
    [line] = joined([[(1, 0), (2, 0)], [(3, 0), (2, 0)], [(0, 0), (1, 0)]])
    assert np.array_equal(line[:, 0], [0, 1, 2, 3])
