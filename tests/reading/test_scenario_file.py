import json

import pytest

import planner
from tests.studies.stations.scenarios import three_towns
from tests.support import faults_of


def scenario_with(folder, table, name, content, **options):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    scenario = three_towns()
    scenario["tables"][table] = {"path": name, **options}
    (folder / "scenario.json").write_text(json.dumps(scenario))
    return folder / "scenario.json"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_csv_as_a_spreadsheet_saves_it(tmp_path, encoding):
    text = "Towns\r\n\r\n ID ;Name;X;Y;Population\r\nA;Ávila;0;0;1.200,5\r\nB;NA;40,0;30;7\r\n;;;;\r\nC;007;80;0;9\r\n"
    places = planner.load(scenario_with(tmp_path, "places", "p.csv", text.encode(encoding))).tables["places"]
    assert [(row["name"], row["population"]) for row in places] == [("Ávila", 1200.5), ("NA", 7), ("007", 9)]


def test_columns_can_be_mapped_and_unknown_ones_are_kept(tmp_path):
    text = "CÓDIGO,x,y,population,mayor\nA,0,0,1,Ana\nB,40,30,1,\nC,80,0,1,\n"
    places = planner.load(scenario_with(tmp_path, "places", "p.csv", text, columns={"id": "código"})).tables["places"]
    assert (places[0]["id"], places[0]["mayor"]) == ("A", "Ana")


def test_a_number_that_could_mean_two_things_is_not_guessed(tmp_path):
    text = "id;x;y;population\nA;0;0;1.234\nB;40;30;1\nC;80;0;1\n"
    assert "1.234" in faults_of(scenario_with(tmp_path, "places", "p.csv", text))[0]
    settled = planner.load(scenario_with(tmp_path, "places", "p.csv", text, decimal=","))
    assert settled.tables["places"][0]["population"] == 1234


def test_a_geojson_line_in_parts_with_heights(tmp_path):
    parts = {"type": "MultiLineString", "coordinates": [[[0, 0, 5], [40, 0, 9]], [[80, 0, 1], [40, 0, 9]]]}
    path = scenario_with(tmp_path, "rail", "r.geojson", json.dumps(parts))
    assert planner.solve(path).objective == pytest.approx(planner.solve(three_towns()).objective)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ('{"study": "stations",', "not valid JSON at line 1"),
        ("[1]", "not a scenario file"),
        ('{"format": 2, "study": "stations"}', "Upgrade Rail Planner"),
        ('{"study": "station"}', 'The nearest is "stations"'),
        ('{"study": "stations", "crs": "EPSG:0"}', "not a known map coordinate system"),
        ('{"study": "stations", "tables": {"places": "gone.csv"}}', "there is no file"),
        ("[" * 100_000, "levels deep"),
    ],
    ids=lambda value: value[:30],
)
def test_a_broken_file_gets_its_cause(tmp_path, content, cause):
    (tmp_path / "s.json").write_text(content)
    assert cause in faults_of(tmp_path / "s.json")[0]


def test_a_self_contained_scenario_reads_back_whole():
    scenario = planner.load("madrid-valladolid")
    assert planner.load(json.loads(json.dumps(scenario.to_dict()))) == scenario


def test_replace_leaves_the_original_alone():
    scenario = planner.load(three_towns())
    assert (scenario.replace(budget=80).settings["budget"], scenario.settings["budget"]) == (80, 41)


def test_a_result_is_not_taken_for_a_scenario():
    with pytest.raises(planner.InputError, match="a result, and not a scenario"):
        planner.load(planner.Result("stations", "auto", "no_plan").to_dict())
