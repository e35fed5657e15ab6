import numpy as np
import pytest
from pyproj import Geod
from shapely import LineString, MultiLineString, Point

from planner.studies.stations.problem import build
from tests.reading.support import layer, read


def corridor(origin, lines, towns, **options):
    """Positions are km east and north of the origin."""

    def on_earth(x, y):
        return Geod(ellps="WGS84").fwd(*origin, np.degrees(np.arctan2(x, y)), 1000 * np.hypot(x, y))[:2]

    places = "name,lon,lat,pop\n" + "".join(
        "{},{},{},1000\n".format(name, *on_earth(*xy)) for name, xy in towns.items()
    )
    files = {
        "t.csv": places.encode(),
        "r.geojson": layer(*(LineString([on_earth(*xy) for xy in line]) for line in lines)),
    }
    tables = {
        "places": "t.csv",
        "roads": {"path": "r.geojson", **options},
        "stations": [{"place": "A"}, {"place": "B"}],
    }
    return read(files, tables, "stations", settings={"road_kmh": 60})


@pytest.mark.parametrize("origin", [(-4, 40), (-58, -34), (20, 78), (179.9, -17)])
def test_crossings_and_near_misses_are_joined_anywhere_on_earth(origin):
    lines = [[(0, 0), (40, 0)], [(20, -5), (20, 10)], [(20.03, 10), (30, 10)], [(60, 60), (61, 60)]]
    attempt = corridor(origin, lines, {"A": (0, 0), "B": (40, 2), "C": (25, 10.01)})
    assert build(attempt.checked()).pair_minutes_by_road == pytest.approx([42, 35, 37], rel=0.005)
    assert "1 km of lines do not reach the rest" in " ".join(attempt.imported.notes)


def test_a_town_that_reaches_nothing_is_named_mapped_and_mendable():
    given = ((-4, 40), [[(0, 0), (40, 0)]], {"A": (0, 0), "B": (40, 0), "Far": (20, 13.5)})
    [fault] = corridor(*given).faults
    assert (fault.row_label, "13.5 km from the road network" in str(fault), bool(fault.at)) == ("Far", True, True)
    assert corridor(*given, **fault.offers[0].options).scenario


def test_stations_may_be_points_and_a_line_may_have_small_gaps_but_no_large_one():
    def attempt(gap):
        rail = MultiLineString([[(-4, 40), (-3.5, 40)], [(-3, 40), (-3.5 + gap, 40)]])
        files = {"s.geojson": layer(Point(-4, 40.001), Point(-3, 40.001)), "l.geojson": layer(rail)}
        places = [{"id": name, "x": x, "y": 40.02, "population": 9} for name, x in (("A", -4), ("B", -3))]
        roads = [{"id": "R", "from": "A", "to": "B"}]
        return read(files, {"places": places, "roads": roads, "stations": "s.geojson", "rail": "l.geojson"}, "stations")

    assert build(attempt(0.0002).checked()).existing.km == pytest.approx([0, 85.4], abs=0.1)
    [fault] = attempt(0.01).faults
    assert "2 pieces" in str(fault) and fault.at[0] == pytest.approx(-3.5, abs=0.02)
