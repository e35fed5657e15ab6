from collections import Counter

import pytest
from hypothesis import given, settings

import planner
from tests.studies.freight.scenarios import path, shuttle, weeks
from tests.support import cases

RING = {
    "trains": [{"path": name, "mode": "m"} for name in ("P1", "P2", "P3")],
    "idle": [{"terminal": "B", "period": 2, "mode": "m", "trains": 1}],
}


@pytest.mark.parametrize(("case", "optimum"), [case for case in cases("freight") if "25x7" not in case.id])
@pytest.mark.slow
def test_the_model_proves_each_optimum(case, optimum):
    result = planner.solve(case, "mip", time_limit=300)
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, rel=1e-4))


def test_a_week_by_hand():
    result = planner.solve(shuttle())
    # Two trucks, and four times a terminal is left: two rides, the idle train and the delivery. 32 hours in all.
    assert (result.status, result.objective) == ("optimal", pytest.approx(307 + 10 * (20 + 4 * 2 + 32)))
    assert [(row["name"], row["weeks"]) for row in result.tables["rotations"]] == [
        ("A → B", 1),
        ("Idles at B", 1),
        ("B → C", 1),
        ("C → A", 1),
    ]


def stored_at_b():
    plan = planner.score(shuttle(), RING).tables
    plan["itineraries"][0]["moves"][2:3] = [{"move": "store"}, {"move": "stay"}, {"move": "fetch"}]
    return plan


def test_storage_costs_two_lifts_and_its_rent():
    assert planner.score(shuttle(), stored_at_b()).objective == pytest.approx(307 + 10 * (20 + 3 * 2 + 5 + 1 + 3 + 32))


@pytest.mark.parametrize(
    ("scenario", "changes", "words"),
    [
        (shuttle(), {"idle": []}, "B, period 2 is not balanced"),
        (shuttle({"tracks": 0}), {}, "has 1 train for 0 tracks"),
        (shuttle({"handling": 9}), {}, "handles 10 containers, and the limit is 9"),
        (shuttle({"storage": 9}), {}, "stores 10 containers, and the limit is 9"),
        (shuttle(bookings=[{"path": "P1", "mode": "m", "containers": 11}]), {}, "Path P1 carries 21 containers"),
        (shuttle(), {"itineraries": []}, "has 10 containers, and its itineraries 0"),
        (shuttle(demand=[{"from": "a", "to": "c", "period": 2, "containers": 10}]), {}, "cannot make its move ride"),
    ],
)
def test_each_rule_is_checked(scenario, changes, words):
    result = planner.score(scenario, stored_at_b() | changes)
    assert (result.status, words in result.messages[0]) == ("infeasible", True)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"paths": [path("P1", "AC", 1)]}, "No train or truck can carry 30 containers of demand row 1"),
        ({}, "There is no room for 10 containers of demand row 1"),
        (
            {"bookings": [{"path": "P1", "mode": "m", "containers": 21}], "demand": shuttle().tables["demand"]},
            "cannot hold all",
        ),
    ],
)
def test_a_conflict_is_named_and_its_mend_works(tables, words):
    scenario = shuttle(**{"demand": [{"from": "a", "to": "c", "period": 1, "containers": 30}]} | tables)
    result = planner.solve(scenario)
    assert (result.status, words in result.messages[0]) == ("infeasible", True)
    assert planner.solve(scenario.replace(**result.tables["mends"][0]["changes"])).has_plan


def test_paths_that_form_no_round_trip_are_named():
    result = planner.solve(shuttle(paths=[path("P1", "AC", 1)]))
    assert (result.objective, "no round trip: P1 (A → C, m)" in result.messages[0]) == (5000, True)


@given(weeks())
@settings(max_examples=15)
def test_bounds_hold_itineraries_add_up_and_rotations_use_each_train_once(scenario):
    exact, found = planner.solve(scenario, "mip"), planner.solve(scenario, "search", time_limit=0.4)
    assert found.bound * (1 - 1e-9) <= exact.objective <= found.objective * (1 + 1e-4)
    tables = found.tables
    assert sum(row["containers"] for row in tables["itineraries"]) == pytest.approx(
        sum(row["containers"] for row in scenario.tables["demand"])
    )
    legs = Counter(row["path"] for row in tables["trains"]) + Counter({None: found.indicators["idle_trains"]})
    assert Counter(row["path"] for row in tables["rotations"]) == legs


def test_factors_scale_the_costs_of_paths_and_of_the_road():
    assert planner.solve(shuttle().replace(path_cost_factor=0.5)).objective == pytest.approx(157 + 10 * 60)
    assert planner.solve(shuttle().replace(truck_cost_factor=0.1)).objective == pytest.approx(500)


def test_a_vast_train_has_no_limit():
    scenario = shuttle(modes=[{"id": "m", "capacity": 1e12, "idle_cost": 7}])
    assert planner.solve(scenario, "mip").objective == pytest.approx(307 + 10 * 60)
