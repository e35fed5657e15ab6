import pytest

import planner
from planner.core.showing.layers import Click
from planner.studies.stations.edit import pins
from planner.studies.stations.problem import build, with_population_exponent
from tests.studies.stations.scenarios import three_towns
from tests.support import faults_of


def test_all_faults_come_at_once_with_table_row_and_mend():
    scenario = three_towns(budgt=5)
    tables = scenario["tables"]
    tables["places"][0]["population"] = -5
    tables["places"][1]["population"] = float("nan")
    tables["places"] += [{"id": "Far", "x": 50, "y": 90, "population": 10}]
    tables["roads"] += [{"id": "R9", "from": "A", "to": "Z"}]
    tables["rail"] = [{"x": 0, "y": 0}, {"x": 80, "y": 0}]
    tables["stations"] += [{"place": "Far"}]
    expected = [
        'settings: there is no setting "budgt". The nearest is "budget".',
        "places, row 1 (A): population is -5. Give 0 or more.",
        "places, row 2 (B): population is NaN",
        "places, row 4 (Far): no road reaches it. Add a road",
        'roads, row 3 (R9): to is "Z", which is not an id in places. Correct it, or add it to places.',
        'stations, row 3: "Far" is 90 km from the line. Correct',
    ]
    assert [fault[: len(start)] for fault, start in zip(faults_of(scenario), expected, strict=True)] == expected


@pytest.mark.parametrize(
    ("changes", "conflict", "mend"),
    [
        ({"new_stations": 2, "budget": 20}, "does not buy 2 new stations", "Raise the budget to 34"),
        ({"new_stations": 1, "min_spacing_km": 45}, "no room", "Lower the least spacing to 40 km"),
        ({"sites": [{"km": 4, "choice": "force"}]}, "4 km from the station", "Move the pin from km 4 to km 10"),
        ({"new_stations": 0, "sites": [{"km": 40, "choice": "force"}]}, "pinned", "Ask for 1 new station"),
        ({"new_stations": 1, "forbidden": [{"from_km": 0, "to_km": 80}]}, "no room", "Build nothing"),
    ],
)
def test_a_conflict_is_proved_and_each_mend_works(changes, conflict, mend):
    scenario = planner.load(three_towns()).replace(**changes)
    result = planner.solve(scenario)
    assert result.status == "infeasible"
    assert conflict in result.messages[0] and mend in result.messages[0]
    assert all(planner.solve(scenario.replace(**row["changes"])).has_plan for row in result.tables["mends"])


def test_the_mended_budget_is_the_least():
    scenario = planner.load(three_towns(new_stations=2, budget=20))
    least = planner.solve(scenario).tables["mends"][0]["changes"]["budget"]
    assert planner.solve(scenario.replace(budget=least - 0.02)).status == "infeasible"


def test_clicks_add_move_and_lift_pins():
    def click(scenario, key, x):
        return scenario.replace(**pins.clicked(scenario, Click(key, (x, 0.5))).changes)

    two = click(click(planner.load(three_towns(budget=30)), "line", 20.04), "line", 60)
    assert build(two).pins == [20, 60]
    assert build(click(two, "line", 45)).pins == [20, 45]
    assert build(click(two, "pin", 59)).pins == [20]
    assert pins.clicked(two, Click("", (40, 20))) is None


def test_switching_the_demand_assumption_keeps_the_total_and_comes_back():
    gentle = planner.load("madrid-valladolid")
    steep = gentle.replace(**with_population_exponent(gentle, 1.0))
    assert build(steep).demand.trips.sum() == pytest.approx(build(gentle).demand.trips.sum(), rel=1e-3)
    assert steep.replace(**with_population_exponent(steep, 0.5)) == gentle
