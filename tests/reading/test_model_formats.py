import io

import h5py
import numpy as np
import pytest

import planner
from planner.exports import omx
from tests.reading.support import read

CITIES = [{"id": str(n), "x": -4 + n / 2, "y": 40, "population": 100_000} for n in (1, 2, 3)]
TRIPS = np.array([[0, 5, 0], [7, 0, 0], [0, 9, 0]])


def matrix(zones=(3, 2, 1), **matrices):
    content = io.BytesIO()
    with h5py.File(content, "w") as file:
        file["lookup/taz"] = zones
        for name, cells in matrices.items():
            file.require_group("data")[name] = cells
    return content.getvalue()


def demand(name, content, **options):
    return read({name: content}, {"cities": CITIES, "demand": {"path": name, **options}})


def trips_in(attempt):
    return {(row["from"], row["to"]): row["trips"] for row in attempt.checked().tables["demand"]}


def test_omx_is_read_by_its_mapping_and_sheet_picks_the_matrix():
    found = trips_in(demand("a.omx", matrix(am=TRIPS, pm=2 * TRIPS), sheet="pm"))
    assert found == {("3", "2"): 10, ("2", "3"): 14, ("1", "2"): 18}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (matrix(am=h5py.ExternalLink("other.omx", "/data/am")), "links to other files"),
        (matrix(am=TRIPS)[:900], "damaged"),
        (matrix(am=TRIPS[:2]), "not square"),
        (matrix((7, 8, 9), am=TRIPS), "7"),
    ],
    ids=["link", "cut", "oblong", "other zones"],
)
def test_a_bad_omx_is_refused_in_words(content, message):
    with pytest.raises(planner.InputError, match=message):
        demand("a.omx", content).checked()


def test_flows_are_written_as_they_are_read():
    flows = [{"from": "1", "to": "3", "trips": 9, "riders_before": 1, "riders": 4}]
    assert trips_in(demand("a.omx", omx.omx_file(flows), sheet="riders")) == {("1", "3"): 4}


def test_tntp_gives_places_roads_and_demand():
    files = {
        "node.tntp": b"Node\tX\tY\t;\n1\t-4\t40\t;\n2\t-3.5\t40\t;\n3\t-3\t40\t;\n",
        "net.tntp": b"<NUMBER OF LINKS> 3\n<END OF METADATA>\n~ init term capacity length time ;\n"
        b"\t1\t2\t900\t6\t30\t0.15\t4\t;\n\t2\t1\t900\t6\t34\t0.15\t4\t;\n\t2\t3\t900\t6\t40\t0.15\t4\t;\n",
        "trips.tntp": b"<NUMBER OF ZONES> 3\n<END OF METADATA>\n\nOrigin \t1\n 1 : 0.0; 2 : 100.0;\n 3 : 50.5;\n",
    }
    tables = {"places": "node.tntp", "roads": "net.tntp", "demand": "trips.tntp"}
    attempt = read(files, tables | {"stations": [{"place": "1"}, {"place": "3"}]}, "stations")
    assert [road["minutes"] for road in attempt.checked().tables["roads"]] == [32, 40]
    assert trips_in(attempt) == {("1", "2"): 100, ("1", "3"): 50.5}


def test_gmns_is_timed_in_the_units_of_its_config():
    files = {
        "node.csv": b"node_id,x_coord,y_coord\n1,-4,40\n2,-3.5,40\n",
        "link.csv": b"link_id,from_node_id,to_node_id,length,free_speed\n1,1,2,30,60\n",
        "demand.csv": b"o_zone_id,d_zone_id,volume\n1,2,70\n",
        "config.csv": b"long_length,speed\nmile,mph\n",
    }
    tables = {"places": "node.csv", "roads": "link.csv", "demand": "demand.csv"}
    attempt = read(files, tables | {"stations": [{"place": "1"}, {"place": "2"}]}, "stations")
    assert attempt.checked().tables["roads"][0]["minutes"] == pytest.approx(30)
    assert trips_in(attempt) == {("1", "2"): 70}


def test_a_station_stands_for_its_platforms():
    stops = b"stop_id,stop_name,stop_lat,stop_lon,parent_station\nA,Ash,40,-4,\nA1,Ash 1,40,-4,A\nB,Birch,40,-3.9,\n"
    attempt = read(
        {"stops.txt": stops}, {"stations": "stops.txt", "demand": [{"from": "A", "to": "B", "trips": 5}]}, "metro"
    )
    assert [row["name"] for row in attempt.checked().tables["stations"]] == ["Ash", "Birch"]


def test_places_are_found_by_name_and_a_doubtful_one_is_a_question():
    def located(*names):
        return read({"a.csv": "\n".join(["name", *names]).encode()}, {"cities": {"path": "a.csv", "locate": "FR"}})

    paris, lyon = located("Paris", "lyon").checked().tables["cities"]
    assert (paris["x"], lyon["y"]) == pytest.approx((2.35, 45.75), abs=0.03)
    assert paris["population"] > 2e6
    with pytest.raises(planner.InputError, match=r"(?s)no town.*Marseille.*could be"):
        located("Paris", "Marseile", "Saint-Sauveur").checked()


def test_gmns_from_a_spreadsheet_is_timed_too_and_an_untimed_link_is_noted():
    files = {
        "link.csv": b"Link_ID;From_Node_ID;To_Node_ID;Length;Free Speed\n1;1;2;30,5;60\n2;2;3;;60\n",
        "config.csv": b"long_length,speed\nkm,kph\n",
    }
    tables = {"places": CITIES, "roads": "link.csv", "stations": [{"place": "1"}, {"place": "3"}]}
    attempt = read(files, tables, "stations")
    assert attempt.checked().tables["roads"][0]["minutes"] == pytest.approx(30.5)
    assert any("usual speed: 1 link" in note for note in attempt.imported.notes)
