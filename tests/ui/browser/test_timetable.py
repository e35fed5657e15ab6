from playwright.sync_api import expect

import planner
from tests.studies.timetable.feeds import files, zipped


def test_upload_a_feed_open_an_interchange_and_download_the_feed(visit, server, tmp_path):
    (path := tmp_path / "mine.zip").write_bytes(zipped(files(T=("A 007", [480, 540]), X=("007 B", [496, 556]))))
    visitor = visit(server, "timetable", counted="castile-buses")
    visitor.sees("Proved best")
    visitor.view("Your feed")
    visitor.press("Use your own feed")
    visitor.page.locator("input[type=file]").set_input_files(path)
    expect(visitor.answer).to_contain_text("Shift 1 route by up to 4 minutes")
    expect(visitor.map.get_by_text("Ávila")).to_be_visible()
    visitor.settle()
    visitor.click_map(-4, 40)
    visitor.sees("Arrivals and departures from 08:00")
    visitor.dismiss()
    visitor.view("Your feed")
    visitor.download("The shifted feed").save_as(path := tmp_path / "shifted.zip")
    assert planner.solve(path).indicators["before"] == 0
    visitor.view("Your own shifts")
    visitor.press("Start from the proposed")
    visitor.sees("Your own shifts: X added")
    visitor.choose("Fixed routes", "X")
    visitor.dismiss()
    expect(visitor.answer).to_contain_text("Shift nothing")
    visitor.sees("but is fixed")
    visitor.follow("Rail Planner")
    visitor.press("Delete")
    visitor.sees("Deleted mine")
