import re
import zipfile

import pytest
from playwright.sync_api import expect

SHARED_VIEWS = ["Sweep", "Plan", "Data", "Export", "How this works"]


@pytest.mark.parametrize(
    ("page", "counted"),
    [
        ("stations", None),
        ("expansion", None),
        ("metro", "seville-metro"),
        ("timetable", None),
        ("freight", "european-freight"),
    ],
)
def test_in_the_dark_each_page_has_the_one_shape_and_every_view_draws(visit, server, page, counted):
    visitor = visit(server, page, counted=counted, color_scheme="dark")
    expect(visitor.page.locator("[data-testid=stMetric]")).to_have_count(4)
    expect(visitor.page.get_by_role("button", name="Stop")).to_have_count(0)
    expect(visitor.map.get_by_text("Legend")).to_be_visible()
    frame = visitor.page.locator("iframe[title*=plan_map]").first.bounding_box()
    assert frame["y"] + 0.75 * frame["height"] < 768
    answer, views = visitor.answer.inner_text(), visitor.page.get_by_role("tab").all_inner_texts()
    assert views[-len(SHARED_VIEWS) :] == SHARED_VIEWS
    for view in views:
        visitor.view(view)
        expect(visitor.page.get_by_role("tabpanel").locator("visible=true")).not_to_be_empty()
        expect(visitor.page.locator("[data-testid=stException]")).to_have_count(0)
    visitor.page.reload()
    expect(visitor.answer).to_have_text(answer)
    visitor.view("Export")
    with zipfile.ZipFile(visitor.download("Everything").path()) as files:
        assert {"report.pdf", "map.png", "plan.xlsx", "plan.gpkg", "result.json"} <= set(files.namelist())


def test_a_link_is_followed_though_the_map_loads_and_a_timer_ticks_before_the_server_replies(visit, server):
    """Until that reply, whatever the browser sends names the old page, and would lead back to it."""
    visitor, map_data = visit(server, "_stcore/health", alone=True), re.compile(r"/media/\w+\.json")
    visitor.page.route(map_data, lambda fetch: None)
    visitor.page.add_init_script("""
        const [send, held, ticks] = [WebSocket.prototype.send, [], []];
        window.setInterval = (tick, milliseconds) => milliseconds == 1000 && ticks.push(tick);
        window.hold = () => WebSocket.prototype.send = function (sent) { held.push(send.bind(this, sent.slice())); };
        window.tick = () => ticks.map((tick) => tick()).length;
        window.sendAll = () => { WebSocket.prototype.send = send; held.forEach((sendOne) => sendOne()); };
    """)
    with visitor.page.expect_request(map_data):
        visitor.open("metro")
    visitor.settle()
    visitor.page.evaluate("void hold()")
    visitor.follow("Rail Planner")
    visitor.page.unroute_all()
    expect(visitor.map.get_by_text("Legend")).to_be_visible()
    assert visitor.page.evaluate("tick()")
    visitor.page.wait_for_timeout(500)
    visitor.page.evaluate("sendAll()")
    visitor.sees("None yet")
    visitor.settle()
    visitor.sees("None yet")
