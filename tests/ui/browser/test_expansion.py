import re

import numpy as np
from playwright.sync_api import expect

from tests.support import eventually


def solved(visitor):
    visitor.settle()
    visitor.sees("Net benefit")
    expect(visitor.page.get_by_role("button", name="Stop")).to_have_count(0)
    visitor.settle()
    # An early year may have no new station yet.
    expect(visitor.map.get_by_text(re.compile("New station|Built later")).first).to_be_visible()
    return visitor


def names(visitor, *legends):
    return [feature["tooltip"][0] for legend in legends for feature in visitor.drawn(legend)]


def test_move_the_year_ban_a_link_and_see_it_gone(visit, server):
    visitor = solved(visit(server, "expansion", counted="spain-today"))
    sentence = visitor.answer.inner_text()
    visitor.slide("Year", 1 / 15)
    visitor.sees("End of 2027")
    [link, *_] = eventually(lambda: visitor.drawn("Opens in 2027"))
    assert visitor.drawn("Built later") and visitor.answer.inner_text() == sentence

    visitor.click_map(*np.mean(link["xy"], axis=0))
    visitor.press("Ban")
    eventually(lambda: visitor.drawn("Link banned by you"))
    expect(visitor.answer).not_to_contain_text("Before your change")
    planned = names(solved(visitor), "Opens in 2027", "Built later")
    assert planned and link["tooltip"][0] not in planned


def test_a_city_is_added_and_forced(visit, server):
    visitor = solved(visit(server, "expansion", counted="spain-today"))
    visitor.page.get_by_text("Add a city").click()
    visitor.sees("Now click the map")
    visitor.click_map(-5.45, 36.3)
    visitor.page.get_by_label("Name", exact=True).fill("Algeciras")
    visitor.press("Add")
    expect(visitor.map.get_by_text("Algeciras")).to_be_visible()
    visitor.settle()
    visitor.click_map(-5.45, 36.3)
    visitor.press("Force")
    visitor.sees("1 choice")
    eventually(lambda: "Algeciras" in names(visitor, "New station"))
    solved(visitor)


def test_the_papers_conflict_is_explained_and_mended(visit, server):
    visitor = visit(server, "expansion", counted="spain-2005-paper")
    solved(visitor).type("Yearly cap (%)", 10)
    visitor.sees("1 unsaved change")
    expect(visitor.page.locator("[data-testid=stSlider]", has_text="Budget")).to_contain_text("83,450 M EUR")
    expect(visitor.answer).to_contain_text("No plan can keep these together")
    visitor.press("Lower the least network length")
    expect(visitor.answer).to_contain_text("km of line")


def test_the_2005_plan_stands_beside_what_was_built(visit, server):
    visitor = solved(visit(server, "expansion?scenario=spain-2005"))
    visitor.view("Against another plan")
    visitor.sees("Really built")
    visitor.sees("It breaks this scenario's rules")
    visitor.press("Start from the proposed plan")
    visitor.sees("Your plan")
    expect(visitor.page.get_by_text("It breaks this scenario's rules")).to_have_count(0)


def test_a_course_shows_its_section_and_its_years_of_building_and_the_relief_comes_once(visit, server):
    visitor = solved(visit(server, "expansion"))
    expect(visitor.map.locator(".leaflet-relief-pane img")).to_be_visible()
    fetched = []
    visitor.page.on("response", lambda reply: "/media/" in reply.url and fetched.append(len(reply.body())))
    visitor.slide("Year", 2 / 15)
    [link, *_] = eventually(lambda: visitor.drawn("Being built"))
    assert max(fetched, default=0) < 200_000
    visitor.click_map(*link["xy"][len(link["xy"]) // 2])
    visitor.sees("Long section")
    expect(visitor.page.get_by_role("dialog")).to_contain_text("do not replace a survey")
