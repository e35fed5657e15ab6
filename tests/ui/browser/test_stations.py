from itertools import combinations

from playwright.sync_api import expect

from planner.core.showing.layers import ACCENT
from planner.maps.basemap import LAND
from tests.support import eventually

NEAR_OLMEDO = (-4.684, 41.272)


def opened(visit, server):
    visitor = visit(server, "stations?scenario=madrid-valladolid")
    visitor.sees("Proved best")
    expect(visitor.map.get_by_text("New station, km")).to_be_visible()
    return visitor


def test_a_deep_link_to_a_cold_server_draws_the_answer_offline(visit, serve, tmp_path):
    with serve(tmp_path / "home", "streamlit", "run", "app.py", "--server.port") as server:
        visitor = opened(visit, server)
        expect(visitor.answer).to_contain_text("near Segovia")
        eventually(lambda: visitor.pixels(ACCENT) > 50 and visitor.pixels(LAND) > 100_000, 20)
        labels = visitor.map.locator(".planner-label", has_not_text="•")
        boxes = labels.evaluate_all("(all) => all.map((label) => label.getBoundingClientRect().toJSON())")
        assert len(boxes) > 15
        for a, b in combinations(boxes, 2):
            assert min(a["right"], b["right"]) - max(a["left"], b["left"]) < 2 or abs(a["top"] - b["top"]) > 12

        visitor.map.get_by_role("button", name="Zoom out").click()
        visitor.page.wait_for_timeout(600)
        zoom = visitor.on_map("map.getZoom()")
        visitor.slide("Budget", 0.5)
        expect(visitor.answer).to_contain_text("Build 2 stations")
        expect(visitor.map.get_by_text("New station, km")).to_have_count(2)
        assert visitor.on_map("map.getZoom()") == zoom


def test_a_click_pins_a_station_and_prices_it(visit, server):
    visitor = opened(visit, server)
    [railway] = visitor.drawn("Railway")
    spot = min(railway["xy"], key=lambda xy: abs(xy[1] - NEAR_OLMEDO[1]))
    visitor.click_map(*spot)
    expect(visitor.answer).to_contain_text("near Olmedo")
    visitor.sees("hours a day against the best plan")
    expect(visitor.map.get_by_text("Pinned by you")).to_be_visible()
    visitor.click_map(*spot)
    expect(visitor.answer).to_contain_text("near Segovia")


def test_a_conflict_offers_its_mend(visit, server):
    visitor = opened(visit, server)
    visitor.choose("New stations", "2")
    visitor.sees("No plan can keep the rules")
    visitor.press("Raise the budget")
    expect(visitor.answer).to_contain_text("Build 2 stations")


def test_a_point_of_the_budget_curve_opens_its_plan(visit, server):
    visitor = opened(visit, server)
    visitor.sees("more money adds little")
    visitor.click_curve_point(-1)
    expect(visitor.answer).to_contain_text("Build 3 stations")


def test_a_long_solve_waits_for_its_button_and_stop_keeps_its_plan(visit, server):
    visitor = opened(visit, server)
    visitor.unfold("Solver")
    visitor.choose("Method", "Grid")
    visitor.sees("Out of date")
    visitor.unfold("More settings")
    visitor.type("Grid step (km)", 0.1)
    visitor.settle()
    visitor.slide("Budget", 0.6)
    visitor.settle()
    expect(visitor.answer).to_contain_text("Before your change")
    visitor.press("Solve")
    visitor.sees("s left")
    visitor.view("Plan")
    expect(visitor.answer).not_to_contain_text("Before your change")
    visitor.press("Stop")
    visitor.sees("stopped early")
    expect(visitor.answer).to_contain_text("Build")


def test_home_leads_to_the_page_and_levers_survive_the_trip(visit, server):
    visitor = opened(visit, server)
    visitor.choose("Goal", "Most ridership")
    expect(visitor.answer).to_contain_text("ridership")
    visitor.page.get_by_role("link", name="Rail Planner").click()
    visitor.sees("riders a day, saves")
    visitor.page.get_by_role("link", name="Open Stations").click()
    expect(visitor.answer).to_contain_text("raises ridership")
    for view, text in {
        "Who gains": "By all three goals",
        "Data": "Towns, road junctions",
        "How this works": "Perea",
    }.items():
        visitor.view(view)
        visitor.sees(text)


def test_the_page_opens_on_the_forecast_whose_evidence_fits_it_again(visit, server):
    visitor = visit(server, "stations")
    expect(visitor.answer).to_contain_text("riders a day")
    visitor.view("Evidence")
    visitor.sees("left out of the fit")
    visitor.unfold("More settings")
    visitor.type("Reluctance to take the train", 2)
    visitor.sees("A fit would make that")
    visitor.press("Fit")
    visitor.sees("left out of the fit")
    visitor.press("Paper's model")
    expect(visitor.answer).to_contain_text("cuts travel time")
    visitor.sees("The demand is unchecked")
    visitor.view("Business case")
    visitor.press("Switch to the forecast")
    case = visitor.page.locator(".planner-case")
    expect(case).to_contain_text("each euro returns")
    visitor.unfold("Assumptions")
    visitor.type("Cost overrun (%)", 300)
    expect(case).to_contain_text("It does not pay")
