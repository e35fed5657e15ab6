import json

import numpy as np
import pytest
from pyproj import Geod
from shapely import LineString, MultiLineString, Point

import planner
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


def roads_with(*features, towns="A,0,0,9\nB,40,0,9\nC,20,10,9", **options):
    """On the plane. Each feature is its geometry, or a line's points, and its tags."""
    listed = [
        {
            "properties": tags,
            "geometry": {"type": "LineString", "coordinates": shape} if isinstance(shape, list) else shape,
        }
        for shape, tags in features
    ]
    files = {
        "t.csv": f"id,x,y,population\n{towns}".encode(),
        "r.geojson": json.dumps({"type": "FeatureCollection", "features": listed}).encode(),
    }
    tables = {
        "places": "t.csv",
        "roads": {"path": "r.geojson", **options},
        "stations": [{"place": "A"}, {"place": "B"}],
    }
    return read(files, tables, "stations", crs="plane", settings={"road_kmh": 60})


MAIN, SPUR = [[0, 0], [40, 0]], [[20, -10], [20, 10]]
ROUND = ([[0, 0], [0, -10], [20, -10]], {"highway": "tertiary"})


@pytest.mark.parametrize(
    ("main", "spur", "tags", "minutes"),
    [
        (MAIN, SPUR, {}, [40, 30, 30]),
        (MAIN, SPUR, {"maxspeed": "30"}, [40, 40, 40]),
        (MAIN, SPUR, {"maxspeed": "['12.4274 mph', '40']"}, [40, 40, 40]),
        (MAIN, SPUR, {"bridge": "yes"}, [40, 50, 90]),
        (MAIN, SPUR, {"other_tags": '"layer"=>"-1","lanes"=>"2"'}, [40, 50, 90]),
        (MAIN, SPUR, {"tunnel": "F", "bridge": "no", "access": "no", "motor_vehicle": "yes"}, [40, 30, 30]),
        ([[0, 0], [20, 0], [40, 0]], [[20, -10], [20, 0], [20, 10]], {"bridge": "T"}, [40, 30, 30]),
    ],
)
def test_openstreetmaps_speeds_and_levels_count_unless_turned_off(main, spur, tags, minutes):
    features = (main, {"highway": "primary"}), (spur, {"highway": "secondary"} | tags), ROUND
    attempt = roads_with(*features)
    assert build(attempt.checked()).pair_minutes_by_road == pytest.approx(minutes, rel=1e-4)
    assert "OpenStreetMap" in " ".join(attempt.imported.notes)
    assert build(roads_with(*features, osm=False).checked()).pair_minutes_by_road == pytest.approx([40, 30, 30])


@pytest.mark.parametrize(
    "tags", [{"highway": "footway"}, {"highway": "service", "access": "private"}, {"waterway": "river"}]
)
def test_no_car_takes_a_way_that_is_not_for_cars_but_saved_roads_stay(tags):
    features = (MAIN, {"highway": "primary"}), (SPUR, {"highway": "primary"}), ([[0, 0], [20, 10]], tags)
    assert build(roads_with(*features).checked()).pair_minutes_by_road[1] == pytest.approx(30)
    saved = roads_with(*features, osm=False).checked().to_dict()
    assert build(planner.load(saved)).pair_minutes_by_road[1] == pytest.approx(500**0.5)


@pytest.mark.parametrize(
    "bad",
    [None, [], [[1, 1]], [[1, 1], [1, 1]], [[1, "x"], [2, 2]], {"type": "GeometryCollection", "geometries": []}, "?"],
)
def test_one_bad_line_is_left_out_and_named(bad):
    members = [{"type": "Point", "coordinates": [1, 1]}, {"type": "MultiLineString", "coordinates": [SPUR, [[5, 5]]]}]
    collection = {"type": "GeometryCollection", "geometries": members}
    attempt = roads_with(([[0, 0, 700], [40, 0]], {}), (bad, {}), (collection, {}))
    assert build(attempt.checked()).pair_minutes_by_road == pytest.approx([40, 30, 30])
    assert (
        "1 feature is left out for having no geometry, or one that is empty or broken: number 2"
        in attempt.imported.notes[0]
    )


def test_a_layer_that_is_mostly_lost_is_refused_with_the_share():
    [fault] = roads_with((MAIN, {}), (SPUR, {}), (None, {}), (None, {})).faults
    assert "2 of its 4 features (50%) cannot be used" in str(fault)


def test_a_fault_in_the_places_is_not_blamed_on_the_roads():
    [fault] = roads_with((MAIN, {}), (SPUR, {}), towns="A,0,0,9\nB,40,0,9\nC,,10,9").faults
    assert str(fault).startswith("places, row 3 (C): x is blank")
