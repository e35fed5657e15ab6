from playwright.sync_api import expect


def test_add_a_station_and_move_along_the_budget_curve(visit, server):
    visitor = visit(server, "metro", counted="seville-metro")
    visitor.sees("Click a point to open its plan")
    expect(visitor.page.get_by_text("of 12 budgets")).to_have_count(0)
    visitor.page.get_by_text("Add a station").click()
    visitor.sees("Now click the map")
    visitor.settle()
    visitor.click_map(-5.935, 37.365)
    visitor.page.get_by_label("Name", exact=True).fill("<b>Palmete</b>")
    visitor.page.get_by_label("People that it serves").fill("90000")
    saw_the_curves_progress = visitor.watch_for("of 12 budgets")
    visitor.page.get_by_role("dialog").get_by_role("button", name="Add").click()
    visitor.sees("1 unsaved change")
    expect(visitor.answer).not_to_contain_text("Before your change")
    expect(visitor.page.get_by_role("button", name="Stop")).to_have_count(0)
    saw_the_curves_progress()
    stations = visitor.drawn("New station") + visitor.drawn("Interchange")
    assert "<b>Palmete</b>" in [station["label"] for station in stations]
    expect(visitor.page.get_by_text("of 12 budgets")).to_have_count(0)
    before = visitor.answer.inner_text()
    visitor.click_curve_point(-1)
    expect(visitor.answer).not_to_have_text(before)
    visitor.view("The cost of changing")
    visitor.sees("If a change does feel like 0.8 km")
