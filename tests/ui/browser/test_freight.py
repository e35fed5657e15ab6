import re

from playwright.sync_api import expect

from tests.studies.freight.test_design import DOW


def test_change_the_value_of_time_find_a_route_and_book_it(visit, server, tmp_path):
    visitor = visit(server, "freight")
    visitor.sees("of the best possible")
    expect(visitor.page.get_by_text("s left")).to_have_count(0)
    sentence = visitor.answer.inner_text()
    visitor.type("Value of time (EUR per hour)", 4)
    visitor.sees("s left")
    expect(visitor.answer).not_to_contain_text(sentence)
    expect(visitor.page.get_by_text("s left")).to_have_count(0)
    visitor.type("Containers", 40)
    for label, option in (("From", "Rotterdam"), ("To", "Milan"), ("Ready", "Tuesday"), ("Due by", "Friday")):
        visitor.choose(re.compile(rf"\b{label}\b"), option)
    visitor.settle()
    route_map = visitor.page.frame_locator("iframe[title*=plan_map]").nth(1)
    for name in ("Rotterdam", "Milan"):
        expect(route_map.locator(".planner-label", has_text=name)).to_be_visible()
    assert len(visitor.drawn("Held by a booking")) == 2
    visitor.press("Book it")
    visitor.sees("Booked 40 containers on")
    visitor.sees("Rotterdam → Milan, Tuesday.")
    visitor.sees("Bookings:")
    visitor.press("Undo")
    expect(visitor.page.get_by_text("Bookings:")).to_have_count(0)
    visitor.view("The trains' week")
    expect(visitor.page.locator("[data-testid=stVegaLiteChart]").first).to_contain_text("Wednesday")
    visitor.sees("How full the terminals get")
    visitor.view("Find a route")
    expect(visitor.page.get_by_label("Containers", exact=True)).to_have_value("40")
    expect(route_map.locator(".planner-label", has_text="Rotterdam")).to_be_visible()
    visitor.click_map(13.411, 52.524)
    visitor.press("Ban")
    visitor.sees("1 choice")
    visitor.settle()
    assert len(visitor.drawn("Terminal banned by you")) == 1
    visitor.view("Benchmarks")
    (path := tmp_path / "two.dow").write_text(DOW)
    visitor.press("Open a .dow file")
    visitor.page.locator("input[type=file]").set_input_files(path)
    expect(visitor.answer).to_contain_text("Run 2 of the 2 services")
    visitor.follow("Rail Planner")
    visitor.press("Delete")
    visitor.sees("Deleted two")
