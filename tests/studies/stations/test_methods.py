import dataclasses

import pytest

import planner
from tests.studies.stations.scenarios import random_corridor, three_towns
from tests.support import CASES, cases


def loss(scenario, value):
    return value if scenario.settings["objective"] == "travel_time" else -value


@pytest.mark.parametrize("method", ["auto", "exact"])
@pytest.mark.parametrize(("path", "known"), cases("stations-"))
def test_each_case_is_proved_and_at_least_as_good_as_its_known_plan(path, known, method):
    scenario = planner.load(path)
    result = planner.solve(scenario, method)
    assert result.status == "optimal"
    assert loss(scenario, result.objective) <= loss(scenario, known) + 1e-4 * known
    assert planner.score(scenario, result).objective == pytest.approx(result.objective)


@pytest.mark.parametrize(("path", "known"), cases("stations-family"))
def test_the_papers_model_agrees(path, known):
    exact, mip = (planner.solve(path, method) for method in ("exact", "mip"))
    assert mip.objective == pytest.approx(exact.objective, rel=1e-3)
    assert loss(planner.load(path), mip.bound) <= loss(planner.load(path), known) + 1e-6 * known


@pytest.mark.parametrize("method", ["grid", "greedy", "search"])
def test_heuristics_come_near_the_optimum_and_claim_no_more(method):
    scenario = planner.load(CASES / "stations-bent-2-travel-time.json").replace(step_km=2)
    best, result = planner.solve(scenario, "exact"), planner.solve(scenario, method)
    assert best.bound <= result.objective <= 1.02 * best.objective
    assert (result.status, result.bound) == ("feasible", None)


def test_the_best_number_can_be_none():
    result = planner.solve(planner.load(three_towns()).replace(demand=[{"from": "A", "to": "C", "trips": 9}]))
    assert (result.status, result.tables["stations"], result.indicators["cost"]) == ("optimal", [], 0)


def test_a_pin_and_listed_sites_hold():
    scenario = planner.load(three_towns(budget=80))
    pinned = planner.solve(scenario.replace(sites=[{"km": 25, "choice": "force"}], new_stations=1))
    listed = planner.solve(scenario.replace(sites=[{"km": 15}, {"km": 45}], sites_only=True, new_stations=1))
    assert [result.tables["stations"][0]["km"] for result in (pinned, listed)] == [25, 45]


def test_a_seeded_search_repeats_exactly():
    scenario = random_corridor(3, new_stations=4, budget=230)
    first, second = (
        dataclasses.replace(planner.solve(scenario, "search", seed=7, iterations=5), seconds=0) for _ in "12"
    )
    assert first == second
    assert (first.iterations, len(first.tables["stations"])) == (5, 4)


def test_with_no_time_there_is_a_plan_and_no_false_claim():
    scenario = planner.load("madrid-valladolid").replace(new_stations=2, budget=120)
    result = planner.solve(scenario, "exact", time_limit=1e-6)
    assert result.status == "feasible"
    assert result.bound is None or result.bound <= planner.solve(scenario).objective


def test_exact_refuses_three_stations_plainly():
    with pytest.raises(planner.InputError, match="one or two new stations"):
        planner.solve(three_towns(new_stations=3, budget=500), "exact")


@pytest.mark.parametrize("name", ["madrid-valladolid", "madrid-valladolid-today"])
def test_the_real_examples_are_proved_and_keep_out_of_the_tunnels(name):
    result = planner.solve(name)
    [station] = result.tables["stations"]
    assert result.status == "optimal"
    assert not 21 < station["km"] < 30 and not 36.3 < station["km"] < 65
    assert result.indicators["hours_saved"] > 0
