import pytest

import planner
from planner.core.solving.run import Options
from planner.exports import catalogue
from planner.reading import scenario_file
from planner.store.workspace import Work, Workspace
from tests.reading.test_gtfs import members
from tests.studies.timetable.feeds import CALENDAR, change, files, zipped

RAIL = files(T=("A 007", [480]))
# Its A is another stop than the railway's, and its 1 is 80 m from the railway's 007.
BUS = files(X=("1 A", [496])) | {"stops.txt": "stop_id,stop_name,stop_lat,stop_lon\n1,Bus,40.00072,-4\nA,Far,41,-4\n"}


def uploaded(rail=RAIL, bus=BUS, **settings):
    return scenario_file.uploaded({"rail.zip": zipped(rail), "bus.zip": zipped(bus)}, settings)


@pytest.mark.parametrize(
    "upload",
    [
        {"rail.zip": zipped(RAIL), "again.zip": (TWICE := zipped(BUS)), "bus.zip": TWICE},
        {"both.zip": zipped({"rail.zip": zipped(RAIL), "bus.zip": zipped(BUS), "read me.txt": ""})},
        {
            "both.zip": zipped(
                {f"{name}/{file}": feed[file] for name, feed in (("rail", RAIL), ("bus", BUS)) for file in feed}
            )
        },
    ],
    ids=["several", "zip of zips", "zip of folders"],
)
def test_buses_meet_trains_by_distance_and_each_feed_is_exported_on_its_own(upload, tmp_path):
    given = scenario_file.uploaded(upload, {"buffer_minutes": 0.8}).checked()
    result = planner.solve(given)
    [transfer] = result.tables["transfers"]
    assert [transfer[name] for name in ("from_stop", "to_stop", "walk_minutes")] == ["007", "1", 1.2]
    assert [row["minutes"] for row in result.tables["shifts"]] == [0, -4]
    made = catalogue.of_plan(given, result, Options())
    assert members(made["gtfs-rail.zip"]()) == members(zipped(RAIL))
    earlier = BUS["stop_times.txt"].replace(":16:", ":12:").replace(":26:", ":22:")
    assert members(made["gtfs-bus.zip"]()) == members(zipped(BUS | {"stop_times.txt": earlier}))
    workspace = Workspace(tmp_path / "work.sqlite")
    assert workspace.open(workspace.save(Work(given), "Both")).scenario._feed.stops.ids == given._feed.stops.ids


def test_an_id_changes_only_where_it_means_two_things():
    other_operator = {"agency.txt": "agency_name,agency_timezone\nBuses,Europe/Madrid\n"}
    feed = uploaded(
        bus=files(T=("1 A", [496])) | {"stops.txt": BUS["stops.txt"] + "C,N,40.1,-4\n"} | other_operator
    ).scenario
    assert sorted(feed._feed.stops.ids) == ["007", "1", "B", "C", "D", "bus:A", "rail:A"]
    assert (feed._feed.routes.ids, feed._feed.routes.names) == (["rail:T", "bus:T"], ["T (rail)", "T (bus)"])
    with pytest.raises(planner.InputError, match='write "rail:T" or "bus:T"'):
        feed.replace(transfers=[change("T", "bus:T")])


def test_the_day_is_one_on_which_every_feed_runs():
    busy = files(T=("A 007", [480, 500, 520]), U=("A B", [1, 2, 3, 4, 5]))
    busy["trips.txt"] = busy["trips.txt"].replace("U,S", "U,E")
    busy["calendar.txt"] += "E,1,1,1,1,1,0,0,20260302,20260303\n"
    later = BUS | {"calendar.txt": CALENDAR.replace("20260302,20260313", "20260311,20260601")}
    assert planner.solve(uploaded(busy, later).scenario).indicators["date"] == "2026-03-11"
    assert "Give a day from 2026-03-11 to 2026-03-13" in str(uploaded(busy, later, date="2026-03-03").faults[0])
    apart = BUS | {"calendar.txt": CALENDAR.replace("2026", "2027")}
    assert "no day in common: rail runs from 2026-03-02 to 2026-03-13 and bus" in str(uploaded(bus=apart).faults[0])


def test_clocks_that_differ_are_refused_by_name():
    lisbon, paris = (BUS | {"agency.txt": BUS["agency.txt"].replace("Madrid", city)} for city in ("Lisbon", "Paris"))
    assert "rail is in Europe/Madrid and bus is in Europe/Lisbon" in str(uploaded(bus=lisbon).faults[0])
    assert uploaded(bus=paris).scenario


def test_a_fault_names_its_feed_and_loose_files_are_a_feed():
    assert "in bus, it has no stops.txt" in str(uploaded(bus=BUS | {"stops.txt": None}).faults[0])
    assert scenario_file.uploaded({name: text.encode() for name, text in RAIL.items()}).checked()._feed.routes.ids == [
        "T"
    ]


def test_a_trip_that_two_feeds_have_counts_once():
    both = files(T=("A 007", [480]), X=("007 B", [496]))
    once = planner.solve(scenario_file.uploaded({"region.zip": zipped(both)}).checked())
    twice = scenario_file.uploaded({"region.zip": zipped(both), "again.zip": zipped(both | {"notes.txt": "?"})})
    assert planner.solve(twice.checked()).indicators["before"] == once.indicators["before"] > 0
    assert "counted once" in " ".join(twice.imported.notes)


def test_na_in_an_optional_column_is_a_blank():
    lines = RAIL["stop_times.txt"].splitlines()
    calls = "\n".join([lines[0] + ",pickup_type", *(line + ",NA" for line in lines[1:])])
    assert (
        planner.solve(uploaded(RAIL | {"stop_times.txt": calls}).checked()).indicators
        == planner.solve(uploaded().checked()).indicators
    )


def test_a_stop_whose_name_has_an_unquoted_comma_is_not_moved_to_the_equator():
    attempt = uploaded(bus=BUS | {"stops.txt": BUS["stops.txt"].replace("Far", "Far, 1")})
    assert "line 3: it has more values than the header" in " ".join(attempt.imported.notes)
    assert attempt.checked()._feed.stops.xy[:, 1].min() > 39


def test_a_damaged_feed_beside_a_good_one_is_not_left_out_in_silence():
    with pytest.raises(planner.InputError, match=r"bus\.zip is damaged"):
        scenario_file.uploaded({"rail.zip": zipped(RAIL), "bus.zip": zipped(BUS)[:-40]}).checked()
