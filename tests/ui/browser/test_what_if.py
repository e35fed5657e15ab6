import json
import re

import psutil
from playwright.sync_api import expect

import planner
from planner.core.showing.layers import ACCENT
from tests.support import AWKWARD_NAMES, awkward_country, eventually
from tests.ui.browser.test_stations import opened


def with_two_stations(visitor):
    visitor.slide("Budget", 0.5)
    expect(visitor.answer).to_contain_text("Build 2 stations")
    visitor.settle()
    return visitor


def test_a_draft_survives_refresh_back_and_a_killed_server(visit, serve, tmp_path):
    with serve(tmp_path / "home") as server:
        visitor = with_two_stations(opened(visit, server))
        address = visitor.page.url
        visitor.choose("Scenario", "Madrid–Valladolid today")
        expect(visitor.answer).to_contain_text("Soto del Real. It")
        visitor.page.go_back()
        expect(visitor.answer).to_contain_text("Build 2 stations")
        visitor.follow("Rail Planner")
        visitor.sees(re.compile(r"unsaved, (just now|\d+ minutes? ago)"))
        visitor.page.reload()
        visitor.follow("Open Stations")
        expect(visitor.answer).to_contain_text("Build 2 stations")
        workers = psutil.Process(server.pid).children(recursive=True)
    assert workers
    eventually(lambda: not any(worker.is_running() and worker.status() != "zombie" for worker in workers), 30)
    with serve(tmp_path / "home", port=server.port):
        visitor.page.goto(address)
        expect(visitor.answer).to_contain_text("Build 2 stations")
        visitor.sees("1 unsaved change")


def test_save_compare_rename_delete_undo_and_download(visit, server):
    visitor = with_two_stations(opened(visit, server))
    visitor.save("Richer")
    visitor.sees("Budget (M EUR): 60 → 100")
    visitor.slide("Budget", 0.1)
    expect(visitor.answer).to_contain_text("Build nothing")
    visitor.follow("Compare")
    visitor.sees("B: Edited: Richer")
    expect(visitor.page.frame_locator("iframe").nth(2).get_by_text("Only in A")).to_be_visible()
    assert visitor.download("PDF").path().read_bytes().startswith(b"%PDF")

    visitor.follow("Rail Planner")
    visitor.press("Rename")
    visitor.page.get_by_label("Name", exact=True).fill("Richest")
    visitor.press("Keep")
    visitor.sees("Richest")
    visitor.settle()
    visitor.press("Delete")
    visitor.sees("None yet")
    visitor.press("Undo")
    assert planner.load(visitor.download("Download").path()).settings["budget"] == 100


def test_a_solve_outlives_a_refresh(visit, server):
    visitor = opened(visit, server)
    visitor.unfold("Solver")
    visitor.choose("Method", "Grid")
    visitor.unfold("More settings")
    visitor.type("Grid step (km)", 0.11)
    visitor.settle()
    visitor.slide("Budget", 0.6)
    visitor.settle()
    visitor.press("Solve")
    visitor.sees("s left")
    visitor.page.reload()
    visitor.sees("s left")
    visitor.press("Stop")
    visitor.sees("stopped early")


def test_a_table_is_edited_and_its_faults_are_shown_by_row(visit, server):
    visitor = opened(visit, server)
    visitor.view("Data")
    visitor.edit_cell(1, 5, "-5")
    visitor.press("Apply the changes")
    visitor.sees("Places, row 2 (47186, Valladolid): population is -5")
    visitor.view("Plan")
    expect(visitor.page.get_by_text("Apply the changes")).to_have_count(0)
    visitor.view("Data")
    visitor.sees("Not applied yet")
    visitor.edit_cell(1, 5, "900000")
    visitor.press("Apply the changes")
    visitor.sees("Places: Valladolid changed (population: 302,614 → 900,000)")
    visitor.sees("1 unsaved change")


def test_a_sweep_of_two_settings_names_the_safe_bets(visit, server):
    visitor = opened(visit, server)
    visitor.view("Sweep")
    visitor.choose("And with it", "Goal")
    visitor.page.get_by_label("From", exact=True).fill("45")
    visitor.type("To", 60)
    visitor.type("Points", 2)
    visitor.press("Run 6 points")
    visitor.sees("of the 6 points with a plan")
    assert visitor.download("Workbook").suggested_filename == "madrid-valladolid-sweep-sweep.xlsx"


def test_users_text_stays_text(visit, server, tmp_path):
    (tmp_path / "s.json").write_text(json.dumps(awkward_country() | {"tables": {"cities": str(tmp_path / "c.csv")}}))
    (tmp_path / "c.csv").write_text("id,x,y,population\nA,0,0,1\nB,1,1,1")
    visitor = visit(server, "")
    visitor.upload(tmp_path / "s.json")
    visitor.sees("which was not uploaded")
    (tmp_path / "t.json").write_text(json.dumps(awkward_country()))
    visitor.page.reload()
    visitor.upload(tmp_path / "t.json")
    expect(visitor.answer).to_contain_text("km of line")
    expect(visitor.page.get_by_role("button", name="Stop")).to_have_count(0)
    visitor.sees("Budget (=$x$ **y**)")
    timeline = visitor.page.locator("[data-testid=stVegaLiteChart]").last
    for name in AWKWARD_NAMES:
        expect(visitor.map.locator(".planner-label", has_text=name)).to_be_visible()
        expect(timeline).to_contain_text(name)
    visitor.settle()
    visitor.click_map(*visitor.drawn("Existing station")[0]["xy"][0])
    expect(visitor.page.get_by_role("dialog")).to_contain_text(AWKWARD_NAMES[0])
    visitor.dismiss()
    visitor.view("Export")
    page = visitor.download("Interactive")
    assert page.suggested_filename.startswith("img-src-x-onerror")
    page.save_as(tmp_path / "map.html")
    visitor.follow("Rail Planner")
    visitor.sees(" ".join(AWKWARD_NAMES))
    visitor.settle()
    visitor.press("Delete")

    visitor.page.goto((tmp_path / "map.html").as_uri())
    expect(visitor.page.locator("h1")).to_have_text(" ".join(AWKWARD_NAMES))
    label = visitor.page.locator(".planner-label", has_text=AWKWARD_NAMES[0]).bounding_box()
    assert label and visitor.page.locator(f".planner-legend [stroke='{ACCENT}']").count()
    assert visitor.page.locator("img[src=x]").count() == 0


def test_visitors_of_a_demo_cannot_see_each_others_work(visit, serve, tmp_path):
    with serve(tmp_path / "home", "planner", "app", "--demo", "--port") as server:
        first = visit(server, "", alone=True)
        first.follow("Take the tour")
        first.sees("Tour, 1 of")
        first.sees("Proved best")
        first.choose("Scenario", "Madrid–Valladolid")
        expect(first.answer).to_contain_text("near Segovia")
        with_two_stations(first).save("Secret")
        expect(first.page).to_have_url(re.compile("scenario=[0-9a-f]{16}"))
        second = visit(server, first.page.url.partition(f"{server.port}/")[2], alone=True)
        second.sees("not in this workspace")
        expect(second.answer).to_contain_text("Build it at km")
        second.follow("Rail Planner")
        second.sees("None yet")
        first.page.reload()
        expect(first.answer).to_contain_text("Build 2 stations")
        first.unfold("Solver")
        expect(first.page.get_by_label("Time limit (s)", exact=True)).to_have_value("15")
        first.follow("Next")
        first.sees("Drag the year")
    assert not (tmp_path / "home" / "workspace.sqlite").exists()


def test_levers_that_load_late_keep_their_values(visit, server):
    """The browser fetches each kind of widget when it first needs it, and the page may have run again by then."""
    visitor, held = visit(server, "_stcore/health", alone=True), []
    visitor.page.route(re.compile(r"/(Selectbox|Slider|NumberInput|ButtonGroup)\.[^/]*js"), lambda r: held.append(r))
    visitor.open("stations?scenario=madrid-valladolid-today").sees("Soto del Real")
    visitor.view("Plan")
    expect(visitor.page.locator("[data-testid=stDataFrame]").first).to_be_visible()
    visitor.settle()
    assert held
    visitor.page.unroute_all()
    expect(visitor.page.get_by_role("combobox", name="Scenario")).to_have_value("Madrid–Valladolid today")
    expect(visitor.page.get_by_role("slider")).to_have_value("60")
    visitor.view("Export")
    visitor.sees("To share or reproduce")
    expect(visitor.page.get_by_text("unsaved change")).to_have_count(0)
    expect(visitor.answer).to_contain_text("Soto del Real")


def test_compare_opens_on_the_latest_variant_beside_its_parent(visit, server):
    visitor = visit(server, "stations?scenario=madrid-valladolid")
    visitor.sees("Build it at")
    visitor.slide("Budget", 0.45)
    visitor.sees("1 unsaved change")
    visitor.save("Ninety")
    visitor.follow("Compare")
    visitor.sees("A: Madrid–Valladolid")
    visitor.sees("B: Ninety")
