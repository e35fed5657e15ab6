import pytest

import planner
from tests.studies.timetable.feeds import attempt, change, files, scenario


def scored(given, **shifts):
    return planner.score(given, {"shifts": [{"route": route, "minutes": minutes} for route, minutes in shifts.items()]})


def test_people_choose_the_arrival_that_suits_a_rare_departure():
    result = scored(scenario(files(), [change("T", "X")]))
    assert result.objective == pytest.approx(3 / (1 / 5 + 1 / 20 + 1 / 35))


def test_they_split_equally_where_departures_are_frequent():
    feed = files(T=("A 007", [480, 485]), X=("007 B", [491, 503, 515]))
    assert scored(scenario(feed, [change("T", "X")])).objective == pytest.approx((1 + 8) / 2)


def test_a_missed_arrival_is_charged_the_longest_wait():
    result = scored(scenario(files(), [change("T", "X", walk_minutes=4)], buffer_minutes=2, max_wait=20))
    assert (result.objective, result.indicators["missed_after"]) == (pytest.approx((20 + 14 + 20) / 3), 40)


def test_slack_absorbs_a_delay():
    result = scored(scenario(files(T=("A 007", [510]), X=("007 B", [523])), [change("T", "X")], buffer_minutes=2))
    assert [row["hours_after"] for row in result.tables["delays"]] == pytest.approx([1, 1, 1, 0, 45])


def test_a_row_with_no_arrivals_costs_nothing_and_is_named():
    result = scored(scenario(files(), [change("T", "X")], start="09:00"))
    assert (result.objective, "cost nothing: row 1" in result.messages[1]) == (0, True)


@pytest.mark.parametrize(
    ("shifts", "words"), [({"T": 1}, "but is fixed"), ({"X": 6}, "the limit is 5"), ({"X": -3}, "below 00:00")]
)
def test_each_rule_is_checked(shifts, words):
    result = scored(scenario(files(T=("A 007", [480]), X=("007 B", [2, 500]))), **shifts)
    assert (result.status, words in result.messages[0]) == ("infeasible", True)


def test_routes_that_share_a_block_move_as_one():
    feed = files(T=("A 007", [480]), X=("007 B", [494]), Y=("C D", [600]))
    feed["trips.txt"] = "route_id,service_id,trip_id,direction_id,block_id\nT,S,T0,0,\nX,S,X0,0,b\nY,S,Y0,0,b\n"
    given = scenario(feed, [change("T", "X")])
    assert [row["minutes"] for row in planner.solve(given).tables["shifts"]] == [0, -4, -4]
    assert [row["minutes"] for row in planner.solve(given.replace(shift_by="direction")).tables["shifts"]] == [0, -4, 0]
    assert "must move as one" in scored(given, X=1).messages[0]


def test_estimates_leave_out_u_turns_and_what_is_forbidden():
    feed = files(T=("A 007", [480]), X=("007 B", [495]), Y=("007 A", [495]), Z=("007 C", [495]))
    feed["transfers.txt"] = (
        "from_stop_id,to_stop_id,transfer_type,min_transfer_time,to_route_id\n007,007,2,120,\n007,007,2,120,\n007,007,3,,Z\n"
    )
    result = planner.solve(scenario(feed))
    assert [
        (row["to_route"], row["walk_minutes"]) for row in result.tables["transfers"] if row["from_route"] == "T"
    ] == [("X", 2)]
    assert result.messages == ["The transfers are estimates from the feed, not counts."]


def test_a_feed_with_nothing_to_synchronise_says_so():
    result = planner.solve(scenario(files(X=("A B", [480]))))
    assert (result.status, result.objective, "nothing to synchronise" in result.messages[0]) == ("optimal", 0, True)


def test_a_date_with_no_service_gets_those_that_have_some():
    [fault] = attempt(files(), date="2026-03-07").faults
    assert "2026-03-02 to 2026-03-06 and 2026-03-09 to 2026-03-13" in str(fault)
