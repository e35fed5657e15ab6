import pytest

import planner
from planner.analysis.headline import with_cautions
from planner.studies.service.methods.bound import lower_bound
from planner.studies.service.problem import build
from tests.studies.service import reference
from tests.studies.service.reference import network
from tests.support import outside

ROUTE_DESIGN = {"wait_weight": 0, "cost_weight": 0, "stop_minutes": 0, "expresses": False, "transfer_penalty": 5}


def line(**changes):
    tables = {
        "stations": [{"id": own, "x": 50 * rank, "y": 0} for rank, own in enumerate("ABC")],
        "links": [{"from": "A", "to": "B", "minutes": 20}, {"from": "B", "to": "C", "minutes": 30}],
        "demand": [{"from": "A", "to": "C", "trips": 1000}, {"from": "B", "to": "A", "trips": 100}],
    }
    return planner.load({"study": "service", "crs": "plane", "tables": tables}).replace(**changes)


def test_an_express_and_a_stopping_train_share_their_frequency():
    routes = [{"stations": "A;B;C", "trains_per_day": 32}, {"stations": ["A", "C"], "trains_per_day": 32}]
    values = planner.score(line(wait_weight=2), {"routes": routes}).indicators
    # From A to C a train comes every 15 minutes. From B it comes every 30, and people plan for it.
    assert values["mean_minutes"] == pytest.approx((1000 * (51 + 15) + 100 * (20 + 15 * 2**0.7)) / 1100)
    assert (values["fleet"], values["train_km"], values["direct_share"]) == (10, 12_800, 1)


@pytest.mark.parametrize(
    ("seed", "settings", "most_trains"),
    [
        (1, {"routes": 2}, 5),
        (2, {"routes": 2, "seats": 150}, 6),
        (3, {"routes": 2, "cost_weight": 0, "budget": 16_000, "expresses": False}, 9),
        (4, {"routes": 3, "max_stops": 3} | ROUTE_DESIGN, 1),
    ],
)
def test_every_method_finds_what_enumeration_does(seed, settings, most_trains):
    scenario = network(seed, **settings)
    least = reference.least_objective(scenario, most_trains)
    results = {method: planner.solve(scenario, method, iterations=3) for method in ("exact", "search", "auto")}
    assert [result.objective for result in results.values()] == pytest.approx([least] * 3)
    assert results["exact"].status == "optimal" and lower_bound(build(scenario)) <= least


@pytest.mark.parametrize("seed", range(4))
def test_the_scorer_agrees_with_plain_loops(seed):
    scenario = network(seed, 8, seats=[None, 400][seed % 2], value_of_time=60, wait_weight=[0, 2][seed > 0])
    result = planner.solve(scenario, "search", iterations=1)
    objective, mean, cost, _ = reference.score(scenario, reference.of_result(result))
    assert (result.objective, result.indicators["mean_minutes"], result.indicators["cost"]) == pytest.approx(
        (objective, mean, cost)
    )
    assert planner.score(scenario, result).indicators == pytest.approx(result.indicators)
    assert result.bound < result.objective


def test_forced_banned_and_terminal_rules_hold():
    free = planner.solve(line(), iterations=1)
    assert [row["stations"] for row in free.tables["routes"]] == [["A", "B", "C"]]
    routes = [{"stations": "C; B; A", "choice": "ban"}, {"stations": "A;B", "choice": "force", "trains_per_day": 1}]
    chosen = planner.solve(line(routes=routes), iterations=1).tables["routes"]
    assert [(row["stations"], row["trains_per_day"] > 1) for row in chosen] == [(["A", "C"], True), (["A", "B"], False)]
    stations = [row | {"terminal": row["id"] != "B"} for row in line().tables["stations"]]
    scored = planner.score(line(stations=stations), {"routes": [{"stations": "A;B"}]})
    assert "no journey" in scored.messages[0] and "no terminal" in scored.messages[1]


def test_no_route_runs_on_two_systems():
    links = [row | {"system": row["from"]} for row in line().tables["links"]]
    result = planner.solve(line(links=links), iterations=1)
    assert sorted(row["stations"] for row in result.tables["routes"]) == [["A", "B"], ["B", "C"]]


def _narrow():
    return line(seats=10, links=[row | {"trains_per_hour": 4} for row in line().tables["links"]])


def _star():
    tables = {
        "stations": [{"id": own, "x": rank, "y": rank**2} for rank, own in enumerate("ABCDEF")],
        "links": [{"from": "A", "to": own, "minutes": 9} for own in "BCDEF"],
        "demand": [{"from": own, "to": "A", "trips": 50} for own in "BCDEF"],
    }
    return planner.load({"study": "service", "crs": "plane", "tables": tables, "settings": {"routes": 2}})


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: line(links=line().tables["links"][:1]), "No link joins C to the other stations"),
        (_narrow, "That takes 10 trains an hour, and it has room for 4"),
        (_star, "Allow 3 routes"),
        (lambda: line(seats=50, budget=1000), "Raise the budget"),
        (lambda: line(budget=1000), "Raise the budget"),
        (lambda: line(min_stops=4), "Allow routes with 2 calls"),
    ],
)
def test_a_conflict_names_its_cause_and_each_remedy_works(make, words):
    result = planner.solve(scenario := make(), iterations=1)
    assert result.status == "infeasible" and words in result.messages[0]
    assert all(
        planner.solve(scenario.replace(**mend["changes"]), iterations=1).has_plan for mend in result.tables["mends"]
    )


@pytest.mark.parametrize(("stations", "words"), [("A", "fewer than two"), ("A;X", "no station"), ("A;C;B", "twice")])
def test_a_wrong_route_is_named(stations, words):
    with pytest.raises(planner.InputError, match=words):
        line(routes=[{"stations": stations}])


def test_mandls_files_open_as_they_are_and_reach_the_published_value():
    files = {"stations": "nodes", "links": "links", "demand": "demand"}
    tables = {name: str(outside(f"routes/mandl1_{file}.txt")) for name, file in files.items()}
    settings = ROUTE_DESIGN | {"routes": 6, "max_stops": 8}
    scenario = planner.load({"study": "service", "crs": "plane", "tables": tables, "settings": settings})
    result = planner.solve(scenario, iterations=3)
    assert reference.score(scenario, reference.of_result(result))[1] == pytest.approx(10.18, abs=0.005)


def test_the_headline_keeps_the_studys_own_cautions():
    crowded = line(seats=None, demand=[{"from": "A", "to": "C", "trips": 2e6}])
    assert "No limit is set on the seats" in with_cautions(crowded, planner.solve(crowded, iterations=1))
