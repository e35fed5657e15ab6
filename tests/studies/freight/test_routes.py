import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planner
from planner.studies.freight.week.evaluate import Use
from planner.studies.freight.week.journeys import follow
from planner.studies.freight.week.model import Move
from planner.studies.freight.week.plan_reading import read_plan
from planner.studies.freight.week.problem import build
from planner.studies.freight.week.routing.enquiry import Enquiry
from tests.studies.freight.scenarios import path, shuttle, weeks


def every_journey(week, plan, shipment, most_hours):
    """Tries every move at every step, and keeps those with room."""
    use, size = Use(week, plan), shipment["containers"] - 1e-6
    options = [Move(kind) for kind in ("wait", "store", "stay", "fetch", "deliver")] + [Move("idle", "m")]
    options += [Move("collect", shipment["from"].upper()), *(Move("ride", train) for train in plan.trains)]
    waiting = [()]
    while waiting:
        journey = follow(week, shipment, moves := waiting.pop())
        rooms = [20 - use.trains[train] for train in journey.trains] + [
            20 * plan.idle.get(s, 0) - use.idles[s] for s in journey.idles
        ]
        rooms += [week.terminals[at[0]]["handling"] - use.handled[at] for at in journey.handled]
        rooms += [week.terminals[at[0]]["storage"] - use.stored[at] for at in journey.stored]
        if (
            journey.hours <= most_hours
            and min(rooms, default=size) >= size
            and moves[-2:] != (Move("store"), Move("fetch"))
        ):
            rows = [week.paths[train] for train in journey.trains]
            calls = [shipment["from"].upper(), *(row["to"] for row in rows)]
            is_direct = len(set(calls)) == len(calls) and shipment["to"].upper() not in calls[:-1]
            yield from [journey] * (not journey.fault and bool(rows) and is_direct)
            waiting += [(*moves, move) for move in options] * (journey.fault == "does not arrive")


@given(weeks(), st.permutations("abc"), st.integers(1, 4), st.integers(1, 12))
@settings(max_examples=25)
def test_the_finder_agrees_with_listing_all_paths(scenario, zones, ready, containers):
    result, problem = planner.solve(scenario, "search", iterations=1), build(scenario)
    shipment = {"from": zones[0], "to": zones[1], "period": ready, "containers": containers}
    listed = list(every_journey(problem.week, read_plan(problem, result.tables), shipment, 50))
    routes = planner.find_routes(scenario, result, *zones[:2], containers=containers, ready=ready, due=ready + 4)
    in_time = [route for route in routes if not route.is_late]
    for name in ("cost", "hours"):
        assert min((getattr(way, name) for way in in_time), default=None) == min(
            (getattr(way, name) for way in listed), default=None
        )
    assert len(in_time) >= min(len({tuple(way.trains) for way in listed}), 5)


def test_limits_a_later_deadline_and_booking():
    scenario = shuttle()
    result = planner.solve(scenario)

    def find(scenario=scenario, **more):
        return planner.find_routes(scenario, result, "a", "C", **{"containers": 6, "ready": 1} | more)

    [route] = find()
    assert (route.label, route.cost, route.hours, route.changes, route.spare) == ("Cheapest and fastest", 28, 32, 1, 10)
    assert route.terminals == ["A", "B", "C"]
    assert [(way.label, way.is_late) for way in find(due=3)] == [("If due period 4", True)]
    assert (
        find(max_changes=0)
        == find(avoid=["B"])
        == find(avoid=["m"])
        == find(scenario.replace(bookings=route.bookings))
        == []
    )
    with pytest.raises(planner.InputError, match='no terminal or mode "Z"'):
        find(avoid=["Z"])


def test_steps_say_how_long_a_container_waits_and_in_which_week():
    scenario = shuttle()
    [route] = planner.find_routes(scenario, planner.solve(scenario), "a", "c", containers=1, ready=3)
    assert route.steps == [
        "period 1 of week 2, after waiting 2 periods: truck to the terminal at A",
        "period 1 of week 2: train P1 to B",
        "period 3 of week 2, after waiting 1 period: train P2 to C",
        "period 4 of week 2: truck from the terminal to c",
    ]
    assert {row["name"] for row in route.bookings} == {"a → c, period 3"}


def test_a_dearer_route_through_another_terminal_is_not_crowded_out_by_repeats():
    direct = [path(f"{ends}{n}", ends, 1 + n % 4) for ends in ("AC", "CA") for n in range(6)]
    paths = [*shuttle().tables["paths"], *direct]
    booked = [{"path": row["id"], "mode": "m", "containers": 1} for row in paths]
    scenario = shuttle({"tracks": 9}, paths=paths, bookings=booked)
    routes = planner.find_routes(scenario, planner.solve(scenario), "a", "c", containers=1, ready=1)
    assert [route.terminals for route in routes] == 4 * [["A", "C"]] + [["A", "B", "C"]]


def test_what_stands_in_the_way_is_named():
    scenario = shuttle()
    problem = build(scenario)
    plan = read_plan(problem, planner.solve(scenario).tables)

    def obstacle(containers, due):
        return Enquiry(problem.week, plan, ("a", "c"), containers, 1, due, 3, ()).obstacle()

    assert "the train A → B (period 1) has room for 10" in obstacle(11, 4)
    assert obstacle(11, 4).endswith("10 containers would fit.")
    assert obstacle(1, 2).startswith("No planned trains go that way in time")
    assert (
        Enquiry(problem.week, plan, ("a", "c"), 1, 1, None, 0, ()).obstacle()
        == "No planned trains go that way without a change. Try more changes."
    )
    with pytest.raises(planner.InputError, match="from 1 to 4"):
        Enquiry(problem.week, plan, ("a", "c"), 1, 5, None, 3, ())


def test_the_example_has_room_for_forty_from_rotterdam_to_milan():
    plan = planner.solve("european-freight", "search", iterations=1)
    routes = planner.find_routes(
        "european-freight", plan, "Rotterdam", "Milan", containers=40, ready="Tuesday", due="Friday"
    )
    assert routes
    assert all(route.spare >= 40 and route.hours <= 96 for route in routes if not route.is_late)


def test_a_shipment_to_its_own_zone_is_refused():
    with pytest.raises(planner.InputError, match="ends where it starts"):
        planner.find_routes(shuttle(), planner.solve(shuttle()), "a", "a", containers=1, ready=1)


def alternatives(scenario, containers, ends="ac", **more):
    plan = planner.solve(scenario, "mip")
    return planner.find_routes(scenario, plan, *ends, containers=containers, ready=1, alternatives=True, **more)


def test_a_full_route_says_what_it_lacks_and_what_room_would_cost():
    scenario = shuttle()
    assert planner.find_routes(scenario, planner.solve(scenario), "a", "c", containers=14, ready=1) == []
    full, road = alternatives(scenario, 14)
    assert (full.kind, full.spare, full.lacks["the train A → B (period 1)"], len(full.lacks)) == ("full", 10, 4, 3)
    # The same four give way on every train. Each then costs 500, and no longer 28 and 32 hours.
    assert (full.moved_to_road, full.room_cost) == pytest.approx((4, 4 * (500 - 60)))
    assert (road.kind, road.cost, road.bookings) == ("road", 500, [])
    assert [route.kind for route in alternatives(scenario, 10)] == ["train", "road"]


def test_room_cannot_be_made_beyond_a_train_or_from_what_may_not_go_by_road():
    captive = shuttle(demand=[{"from": "a", "to": "c", "period": 1, "containers": 10}])
    for scenario, containers in ((shuttle(), 21), (captive, 14)):
        full, road = alternatives(scenario, containers)
        assert (full.kind, full.room_cost, road.cost > 0) == ("full", None, True)


def test_the_road_answers_where_no_train_goes():
    demand = [{"from": "a", "to": "c", "period": 1, "containers": 10, "truck_cost": 500, "truck_hours": 30}]
    [road] = alternatives(shuttle(demand=demand), 1, "ab", avoid=["m"], due=1)
    assert (road.cost, road.hours, road.is_late) == (pytest.approx(250), pytest.approx(15), True)
    assert "estimated by distance" in road.steps[0]
