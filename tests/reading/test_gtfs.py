import io
import zipfile

import partridge
import pytest
from hypothesis import given
from hypothesis import strategies as st

import planner
from planner.core.solving.run import Options
from planner.exports import catalogue
from planner.reading import scenario_file
from planner.reading.gtfs.loading import read_feed, stored_feed
from planner.store.workspace import Work, Workspace
from tests.studies.timetable.feeds import CALENDAR, STOPS, attempt, change, files, scenario, zipped
from tests.support import outside

PLAIN = files(T=("A 007 C", [480]), X=("D 007 B", [484, 514]))
TIMES = PLAIN["stop_times.txt"]
PLATFORMS = (
    "stop_id,stop_lat,stop_lon,parent_station\n007,40,-4,\np,,,007\nA,40,-4.1,\nB,40,-3.9,gone\nC,40.1,-4\nD,39.9,-4\n"
)
FORMS = {
    "dates only": {"calendar.txt": None, "calendar_dates.txt": "service_id,date,exception_type\nS,20260310,1\n"},
    "nested": dict.fromkeys(PLAIN)
    | {f"a/b/{name}": text for name, text in PLAIN.items()}
    | {"__MACOSX/a/._trips.txt": ""},
    "marked and padded": {"stop_times.txt": "\ufeff" + TIMES.replace(",", " , ").replace("\n", "  \r\n") + "\r\n"},
    "quoted": {"stop_times.txt": '"' + TIMES.replace(",", '","').replace("\n", '"\n"')[:-1]},
    "Latin-1": {"stops.txt": STOPS.encode("latin-1")},
    "UTF-16": {"stop_times.txt": TIMES.encode("utf-16")},
    "one digit": {"stop_times.txt": TIMES.replace(",08:", ",8:")},
    "hours past 100": {"stop_times.txt": TIMES.replace(",08:", ",104:")},
    "blank times": {"stop_times.txt": TIMES.replace("08:14:00", "")},
    "frequencies": {
        "stop_times.txt": files(T=("A 007 C", [480]), X=("D 007 B", [0]))["stop_times.txt"],
        "frequencies.txt": "trip_id,start_time,end_time,headway_secs\nX0,08:04:00,09:04:00,1800\n",
    },
    "semicolons": {name: text.replace(",", ";").replace("40.1", "40,1") for name, text in PLAIN.items()},
    "a line that names the separator": {"stop_times.txt": "sep=;\r\n" + TIMES.replace(",", ";")},
    "tabs in .csv": dict.fromkeys(PLAIN)
    | {f"{name[:-4]}.csv": text.replace(",", "\t") for name, text in PLAIN.items()},
    "extended types": {"routes.txt": "route_id,route_type\nT,106\nX,701\n"},
    "no directions": {"trips.txt": PLAIN["trips.txt"].replace(",direction_id", "").replace(",0\n", "\n")},
    "platforms": {"stops.txt": PLATFORMS, "stop_times.txt": TIMES.replace(",007,", ",p,")},
}


def members(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def export(given, result, name="gtfs.zip"):
    return catalogue.of_plan(given, result, Options())[name]()


@pytest.mark.parametrize("form", FORMS)
def test_every_form_opens_and_its_export_needs_no_more_shifts(form):
    given = scenario(PLAIN | FORMS[form], [change("T", "X")])
    result = planner.solve(given)
    assert (result.indicators["before"], result.objective, result.tables["shifts"][1]["minutes"]) == (4, 0, -4)
    assert planner.solve(scenario(members(export(given, result)), [change("T", "X")])).indicators["before"] == 0


def test_only_the_shifted_times_differ():
    signed = TIMES.replace("sequence\n", "sequence,stop_headsign\n").replace("D,0\n", 'D,0,"08:04:00, or\nso"\r\n')
    given = scenario(PLAIN | {"stop_times.txt": signed}, [change("T", "X")])
    for minute in range(4, 60, 10):
        signed = signed.replace(f",08:{minute:02}:00", f",08:{minute - 4:02}:00")
    assert members(export(given, planner.solve(given))) == members(zipped(PLAIN | {"stop_times.txt": signed}))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"stops.txt": None}, "has no stops.txt"),
        ({"calendar.txt": None}, "has no calendar.txt or calendar_dates.txt"),
        ({"trips.txt": "trip_id,route_id\n"}, "trips.txt, line 1: there is no column service_id"),
        ({"stops.txt": STOPS.replace("A,W", 'A,"W')}, "a quote in line 3 never closes"),
    ],
)
def test_a_broken_feed_gets_the_file_the_line_and_the_cause(changes, words):
    assert words in str(attempt(PLAIN | changes).faults[0])


def with_a_spare_trip(**changes):
    """X1 comes too late to matter."""
    return PLAIN | {f"{stem}.txt": PLAIN[f"{stem}.txt"].replace(*change) for stem, change in changes.items()}


@pytest.mark.parametrize(
    ("feed", "words", "moves"),
    [
        (with_a_spare_trip(stop_times=("08:44:00,007", "8h44,007")), 'line 9: departure_time is "8h44"', True),
        (with_a_spare_trip(stop_times=("08:44:00,08:44:00", "08:99:00,08:44:00")), 'arrival_time is "08:99:00"', True),
        (with_a_spare_trip(stop_times=("08:54:00,B", "08:54:00,Q")), '"Q", which is not in stops.txt', True),
        (with_a_spare_trip(stop_times=("08:34:00", "")), "stop_times.txt, line 8: arrival_time is blank", True),
        (with_a_spare_trip(stop_times=("08:54:00,B,2", "08:54:00,B,1")), "as in another line of its trip", True),
        (with_a_spare_trip(trips=("S,X1", "Z,X1")), 'trips.txt, line 4: service_id is "Z"', True),
        (with_a_spare_trip(trips=("X1,0", "X1,2")), 'direction_id is "2", which is not 0 or 1', True),
        (with_a_spare_trip(trips=("X,S,X1", "Q,S,X1")), 'route_id is "Q", which is not in routes.txt', False),
        (with_a_spare_trip(trips=("X,S,X1,0\n", "")), 'trip_id is "X1", which is not in trips.txt', False),
        (
            with_a_spare_trip(
                stop_times=("08:54:00,B", "08:54:00,far"), stops=("A,W", "far,F,41,-4\nfar,F,42,-4\nA,W")
            ),
            'stops.txt, line 3: stop_id is "far", as in a later line that differs',
            True,
        ),
        (
            PLAIN
            | {
                "stop_times.txt": TIMES.replace("sequence", "sequence,pickup_type").replace("34:00,D,0", "34:00,D,0,no")
            },
            'pickup_type is "no", which is not 0, 1, 2 or 3',
            True,
        ),
    ],
)
def test_a_trip_that_cannot_be_used_is_named_left_out_and_exported_with_its_route(feed, words, moves):
    read = attempt(feed, [change("T", "X")])
    [note] = read.imported.notes
    assert note.startswith("gtfs: 1 trip is left out (X1).") and words in note
    result = planner.solve(read.checked())
    assert (result.objective, len(read.scenario._feed.calls.stop), "1 trip of the feed" in result.messages[-1]) == (
        0,
        6,
        True,
    )
    expected = feed["stop_times.txt"]
    for minute in range(4, 60 if moves else 30, 10):
        expected = expected.replace(f",08:{minute:02}:00", f",08:{minute - 4:02}:00")
    assert members(export(read.scenario, result)) == members(zipped(feed | {"stop_times.txt": expected}))


def test_a_feed_that_loses_too_much_is_refused_with_the_share():
    [fault] = attempt(PLAIN | {"stop_times.txt": TIMES.replace(",B,", ",Q,")}).faults
    assert "2 of its 3 trips (67%) cannot be used" in str(fault) and 'line 7 (and 1 more line): stop_id is "Q"' in str(
        fault
    )


def test_a_stop_with_no_position_keeps_its_trips():
    read = attempt(PLAIN | {"stops.txt": STOPS.replace("Ávila,40,", "Ávila,401,")}, [change("T", "X")])
    assert '(Ávila). stops.txt, line 2: "401", "-4" is nowhere on Earth' in read.imported.notes[0]
    assert read.scenario._feed.stops.xy[0] == pytest.approx((-4, 40))
    assert planner.solve(read.scenario).indicators["before"] == 4


def test_a_call_that_is_listed_twice_counts_once():
    read = attempt(PLAIN | {"stop_times.txt": TIMES + TIMES.splitlines()[2]})
    assert (len(read.checked()._feed.calls.stop), "1 call is listed twice" in read.imported.notes[0]) == (9, True)


def test_a_saved_feed_opens_though_its_codes_would_now_be_refused():
    odd = zipped(
        PLAIN | {"stop_times.txt": TIMES.replace("\n", ",no\n").replace("sequence,no", "sequence,pickup_type")}
    )
    with pytest.raises(planner.InputError, match="pickup_type"):
        read_feed(odd)
    assert len(stored_feed(odd).calls.stop) == 9


def test_every_code_and_id_may_have_become_a_decimal():
    """The platform 8 belongs to the station 007, where changing is forbidden from route 2 to route 1."""
    feed = files(**{"1": ("A 8", [480]), "2": ("8 B", [494])}) | {
        "stops.txt": PLATFORMS.replace("p,,,007", "8,,,7.0"),
        "calendar.txt": CALENDAR.replace(",1", ",1.0").replace("0313", "0313.0"),
        "calendar_dates.txt": "service_id,date,exception_type\nS,20260302.0,2.0\n",
        "transfers.txt": "from_stop_id,to_stop_id,transfer_type,from_route_id,to_route_id\n7.0,7,3.0,2.0,1.0\n",
    }
    feed["stop_times.txt"] = feed["stop_times.txt"].replace("\n20,", "\n20.0,").replace(",8,", ",8.0,")
    given = scenario(feed, [change("1.0", "2.0", stop="7")], fixed_routes=[1.0])
    links, result = given._feed.links, planner.solve(given)
    assert (links.stops.tolist(), links.routes.tolist(), links.is_forbidden.tolist()) == ([[0, 0]], [[1, 0]], [True])
    assert (result.indicators["date"], result.indicators["before"], result.objective) == ("2026-03-03", 4, 0)
    assert b"20.0,08:10:00" in members(export(given, result))["stop_times.txt"]


@pytest.mark.parametrize(("days", "shift"), [("0,0,0,0,0,1,1", -4), ("0,0,0,0,1,1,1", 0)])
def test_a_block_ties_routes_only_on_a_day_that_they_share(days, shift):
    trips = "route_id,service_id,trip_id,direction_id,block_id\nT,S,T0,0,b\nX,S,X0,0,\nX,W,X1,0,b\n"
    feed = PLAIN | {"trips.txt": trips, "calendar.txt": f"{CALENDAR}W,{days},20260302,20260313\n"}
    result = planner.solve(scenario(feed, [change("T", "X")]))
    tie = 'Routes that share a vehicle move as one: T and X (block_id "b" on the same day).'
    assert (result.tables["shifts"][1]["minutes"], tie in result.messages) == (shift, not shift)


@given(
    st.sampled_from(sorted(PLAIN)),
    st.integers(0, 200),
    st.integers(0, 40),
    st.sampled_from(["", ",", '"', "\n", "-9", "\0", "é"]),
)
def test_a_damaged_feed_gets_a_message_or_a_plan(name, at, lost, put):
    tried = attempt(PLAIN | {name: PLAIN[name][:at] + put + PLAIN[name][at + lost :]})
    assert tried.faults or planner.solve(tried.scenario).has_plan


def test_a_feed_is_kept_in_the_workspace_and_in_a_zipped_scenario(tmp_path):
    given, workspace = scenario(PLAIN, [change("T", "X")], fixed_routes=["T"]), Workspace(tmp_path / "work.sqlite")
    entry = workspace.save(Work(given), given.name)
    workspace.tidy()
    assert (
        workspace.open(entry).scenario
        == given
        == scenario_file.uploaded({"s.zip": scenario_file.scenario_file(given)}).scenario
    )


@pytest.mark.parametrize(
    "name", ["castile-buses", "atb_norway_2019", "caltrain_2017_nested", "madrid_metro_2025", "renfe_av_ld_md_2022"]
)
@pytest.mark.slow
def test_a_feed_alone_solves_and_its_export_keeps_the_promise(name, tmp_path):
    given = planner.load(name if name == "castile-buses" else outside(f"gtfs/{name}.zip"))
    result = planner.solve(given, iterations=2)
    (path := tmp_path / "gtfs.zip").write_bytes(export(given, result))
    assert len(partridge.load_feed(str(path)).stop_times) == len(given._feed.calls.stop)
    again = planner.load(path).replace(**given.settings, transfers=result.tables["transfers"])
    assert planner.score(again, {"shifts": []}).objective == pytest.approx(result.objective)


@pytest.mark.parametrize(("kind", "shift"), [(0, -4), (4, 0), (5, 0)])
def test_linked_trips_share_a_vehicle_and_so_a_shift(kind, shift):
    linked = {"transfers.txt": f"from_trip_id,to_trip_id,transfer_type\nT0,X1,{kind}\n"}
    assert planner.solve(scenario(PLAIN | linked, [change("T", "X")])).tables["shifts"][1]["minutes"] == shift


def test_a_trip_with_windows_in_place_of_times_runs_on_demand():
    header, _, rows = TIMES.partition("\n")
    more = {
        "stop_times.txt": f"{header},start_pickup_drop_off_window\n{rows}D0,,,A,1,08:00:00\nD0,,,B,2,08:00:00\n",
        "trips.txt": PLAIN["trips.txt"] + "X,S,D0,0\n",
    }
    read = attempt(PLAIN | more, [change("T", "X")])
    assert (planner.solve(read.checked()).objective, "on demand" in " ".join(read.imported.notes)) == (0, True)


@pytest.mark.parametrize("encoding", ["utf-8", "cp1251"])
def test_a_guessed_encoding_gets_a_note(encoding):
    stops = files()["stops.txt"].replace("Ávila", "Тверь").encode(encoding)
    notes = scenario(files() | {"stops.txt": stops})._feed.notes
    assert any("stops.txt is not UTF-8" in note for note in notes) == (encoding != "utf-8")
