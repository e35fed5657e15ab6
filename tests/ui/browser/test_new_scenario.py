from playwright.sync_api import expect
from shapely import LineString

from tests.reading.support import layer
from tests.starting.extracts import write_region


def test_upload_map_a_column_solve_and_download_the_map(visit, server, tmp_path):
    towns = "Town;Lat;Lon;Mieszkańcy\nAhorn;50,0;9,0;90000\nBuchen;50,05;9,7;60000\nCelle;50,0;10,4;120000\n"
    files = {
        "towns.csv": towns.encode("utf-16"),
        "roads.geojson": layer(LineString([(9, 50), (9.7, 50.05)]), LineString([(9.7, 50.05), (10.4, 50.01)])),
        "line.geojson": layer(LineString([(9, 50), (10.4, 50)])),
    }
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    visitor = visit(server, "new")
    visitor.press("Upload files")
    visitor.sees("anything else that you have")
    visitor.page.locator("input[type=file]").set_input_files([tmp_path / name for name in files])
    visitor.sees("fewer than two places have people")
    visitor.press("Columns")
    visitor.choose("Population", "Mieszkańcy")
    visitor.sees("Population in all: 270,000")
    visitor.dismiss()
    expect(visitor.map.get_by_text("Buchen")).to_be_visible()
    visitor.press("Save and solve")
    expect(visitor.answer).to_contain_text("near Buchen")
    visitor.view("Export")
    assert visitor.download("PNG").path().read_bytes().startswith(b"\x89PNG")
    visitor.follow("Rail Planner")
    visitor.press("Delete")
    visitor.sees("Deleted My scenario")


def test_a_drawing_becomes_a_scenario(visit, server):
    visitor = visit(server, "new")
    visitor.press("Draw on the map")
    for rank, xy in enumerate([(-5.2, 39.6), (-4.4, 39.4), (-3.4, 39.2)], 1):
        visitor.settle()
        expect(visitor.map.get_by_text("Legend")).to_be_visible()
        visitor.click_map(*xy)
        expect(visitor.map.get_by_text(f"Town {rank}")).to_be_visible()
    visitor.press("Line")
    for xy in [(-5.2, 39.5), (-3.4, 39.1)]:
        visitor.settle()
        visitor.click_map(*xy)
    visitor.sees("Population in all: 150,000")
    visitor.sees("Save and solve")


def test_a_country_becomes_a_scenario_with_a_line_marked_as_existing(visit, server):
    visitor = visit(server, "new")
    visitor.choose("Question", "Which lines should we build, and when?")
    visitor.choose("Countries", "Portugal")
    visitor.dismiss()
    expect(visitor.map.get_by_text("Lisbon")).to_be_visible()
    visitor.settle()
    visitor.click_map(-9.15, 38.725)
    visitor.sees("From Lisbon: now click the other city")
    visitor.settle()
    visitor.click_map(-8.611, 41.149)
    expect(visitor.map.get_by_text("Existing line")).to_be_visible()


def test_an_extract_becomes_a_corridor(visit, server, tmp_path):
    visitor = visit(server, "new")
    visitor.page.locator("input[type=file]").set_input_files(write_region(tmp_path / "region.osm.pbf"))
    visitor.choose("From", "West Central")
    visitor.choose("To", "East Central")
    expect(visitor.map.get_by_text("Oasis")).to_be_visible()
    visitor.press("Save and solve")
    expect(visitor.answer).to_contain_text("near Middle")
