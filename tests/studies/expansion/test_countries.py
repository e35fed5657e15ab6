import io
from itertools import product

import numpy as np
import pptx
import pytest

import planner
from planner import studies
from planner.analysis import budget_curve
from planner.analysis.headline import headline, with_cautions
from planner.analysis.pooling import Pooling, both_ways
from planner.core.solving.run import Options, Run
from planner.exports import catalogue
from planner.studies.expansion.evaluate import evaluate
from planner.studies.expansion.methods import year_by_year
from planner.studies.expansion.methods.job import Job
from planner.studies.expansion.methods.riding import travel_of
from planner.studies.expansion.problem import NEVER
from tests.support import CASES, cases


def two_countries(**changes):
    """The line from B to C is worth most, and the small country cannot pay its half."""
    places = [("A", 0, 3e6, "West"), ("B", 120, 4e6, "West"), ("C", 260, 2e6, "East"), ("D", 340, 1e5, "East")]
    cities = [
        {"id": own, "x": x, "y": 0, "population": people, "country": land, "existing": own == "B"}
        for own, x, people, land in places
    ]
    links = [{"from": one, "to": other} for one, other in ("AB", "BC", "CD")]
    settings = {"periods": 2, "budget": 9000, "period_share_max": 1, "unserved_rate": 2e-5}
    content = {"study": "expansion", "crs": "plane", "tables": {"cities": cities, "links": links}, "settings": settings}
    budgets = [{"country": "west", "budget": 8500}, {"country": "East", "budget": 500}]
    return planner.load(content).replace(budgets=budgets, **changes)


@pytest.mark.parametrize("method", ["search", "mip"])
def test_each_country_keeps_to_its_budget_in_the_best_plan(method):
    scenario = two_countries(pooled=False)
    problem, values = studies.get("expansion").build(scenario), []
    for periods in product((1, 2, NEVER), repeat=3):
        if not (scored := evaluate(problem, problem.with_first_links(np.array(periods)))).broken_rules:
            values.append(scored.objective)
    result = planner.solve(scenario, method, iterations=2)
    assert result.objective == pytest.approx(min(values))
    assert sum(row["cost"] for row in result.tables["countries"]) == pytest.approx(result.indicators["cost"])


def test_pooling_builds_the_link_across_the_border():
    scenario = two_countries()
    pooled, apart = (planner.solve(own, iterations=2) for own in both_ways(scenario))
    found = Pooling.of(scenario, pooled, apart)
    assert "Only the pool builds 1 link across a border that pays: B–C" in found.sentence
    assert "East pays" in planner.score(scenario.replace(pooled=False), pooled).messages[0]
    assert [row[0] for row in found.countries.rows] == ["East", "West"] and found.map.layers


def test_a_forced_link_that_a_country_cannot_pay_offers_pooling():
    links = [row | {"choice": "force"} for row in two_countries().tables["links"][1:2]]
    result = planner.solve(two_countries(pooled=False, links=links), iterations=1)
    assert result.status == "infeasible" and "ool the countries' budgets" in result.messages[0]


def test_budgets_need_countries():
    with pytest.raises(planner.InputError, match='no city is in "Est"'):
        two_countries(pooled=False).replace(budgets=[{"country": "Est", "budget": 1}])
    with pytest.raises(planner.InputError, match="no country is given"):
        planner.load(CASES / "expansion-1.json").replace(pooled=False)


@pytest.mark.parametrize(("path", "best"), [*cases("expansion"), *cases("logit-expansion")])
def test_the_bound_of_a_large_country_holds_for_known_optima(path, best):
    study = studies.get("expansion")
    problem = study.build(scenario := planner.load(path))
    job = Job(problem, Run(20), study.read_plan(problem, planner.solve(scenario, "search", iterations=1).tables))
    before = job.bound
    year_by_year.tighten(job, travel_of(job), routes_trips=True)
    assert before < job.bound <= best + 1e-4 * abs(best)


def test_the_report_shows_what_pooling_gains_in_ten_slides_or_fewer():
    scenario = two_countries()
    pooled, apart = (planner.solve(own, iterations=2) for own in both_ways(scenario))
    files = catalogue.of_plan(scenario, pooled, Options(), pooling=Pooling.of(scenario, pooled, apart))
    page = files["report.html"]().decode()
    assert "border that pays: B–C" in page and "Spent there, pooled" in page
    titles = [slide.shapes.title.text for slide in pptx.Presentation(io.BytesIO(files["slides.pptx"]())).slides]
    assert titles.index("What pooling the countries' budgets gains") < titles.index("Appendix") <= 10


def test_a_budget_may_name_a_country_whose_cities_have_its_code():
    cities = [
        row | {"country": {"West": "FR", "East": "DE"}[row["country"]]} for row in two_countries().tables["cities"]
    ]
    budgets = [{"country": "France", "budget": 8500}, {"country": "de", "budget": 500}]
    rows = planner.solve(two_countries(pooled=False).replace(cities=cities, budgets=budgets), iterations=1).tables[
        "countries"
    ]
    assert [(row["country"], row["budget"]) for row in rows] == [("France", 8500), ("Germany", 500)]


def test_a_plan_that_rests_on_trips_across_a_border_says_so_until_they_are_counted():
    scenario = two_countries(mode_choice="logit", pair_constants=True)
    counted = scenario.replace(observed=[{"from": "B", "to": "C", "trips": 1e5}])

    def is_warned(own, ends):
        plan = {"links": [{"from": ends[0], "to": ends[1], "period": 1}]}
        return "cross a border" in with_cautions(own, planner.score(own, plan))

    assert (is_warned(scenario, "BC"), is_warned(scenario, "AB"), is_warned(counted, "BC")) == (True, False, False)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({}, ["The budget is pooled, so the countries' own budgets are not used."]),
        ({"pooled": False}, []),
        (
            {"pooled": False, "budget": 5000},
            ["The countries' budgets add up to 9,000 M EUR, but the whole budget of 5,000 still holds."],
        ),
    ],
)
def test_budgets_that_do_not_hold_as_given_get_a_caution(changes, said):
    scenario = two_countries(**changes)
    assert headline(scenario, planner.solve(scenario, iterations=1)).cautions == said


def test_a_budget_typed_in_billions_shows_in_the_answer_to_build_nothing():
    scenario = two_countries(pooled=False).replace(budgets=[{"country": "West", "budget": 8.5}])
    said = with_cautions(scenario, planner.solve(scenario, iterations=1))
    assert "add up to 8.5 M EUR, so no more can be spent. No money is given to East." in said


def test_a_plan_that_rests_on_a_city_with_no_railway_says_so():
    plan, slow = {"links": [{"from": "A", "to": "B", "period": 1}]}, [{"from": "B", "to": "C", "minutes": 90}]
    without = two_countries(mode_choice="logit", slow_links=slow)
    served = without.replace(slow_links=[*slow, {"from": "A", "to": "B", "minutes": 80}])
    said = [with_cautions(own, planner.score(own, plan)) for own in (without, served)]
    assert "no railway today at A." in said[0] and "no railway" not in said[1]


def test_the_budget_curve_borrows_a_better_plan_that_a_point_can_pay_for():
    scenario = two_countries()
    best, points = planner.solve(scenario, iterations=1), [scenario.replace(budget=own) for own in (100, 20_000)]
    idle = [(point, planner.score(point, {"links": []})) for point in points]
    objectives = [result.objective for _, result in budget_curve.with_this_plan(best, idle)]
    assert objectives == pytest.approx([idle[0][1].objective, best.objective]) and objectives[1] < objectives[0]
