import io
import zipfile

from hypothesis import strategies as st

from planner.reading import scenario_file
from planner.reading.files.folders import Upload

WEEK = "monday,tuesday,wednesday,thursday,friday,saturday,sunday"
CALENDAR = f"service_id,{WEEK},start_date,end_date\nS,1,1,1,1,1,0,0,20260302,20260313\n"
STOPS = "stop_id,stop_name,stop_lat,stop_lon\n007,Ávila,40,-4\nA,W,40,-4.1\nB,E,40,-3.9\nC,N,40.1,-4\nD,S,39.9,-4\n"


def clock(minutes):
    return "{:02}:{:02}:00".format(*divmod(minutes, 60))


def files(**routes):
    """Each route is its stops, 10 minutes apart, and the minutes at which its trips start. T is a train."""
    routes = routes or {"T": ("A 007", [480, 495, 510]), "X": ("007 B", [525])}
    trips = [
        (route, f"{route}{rank}", stops.split(), start)
        for route, (stops, starts) in routes.items()
        for rank, start in enumerate(starts)
    ]
    calls = (
        f"{trip},{clock(start + 10 * rank)},{clock(start + 10 * rank)},{stop},{rank}\n"
        for _, trip, stops, start in trips
        for rank, stop in enumerate(stops)
    )
    return {
        "agency.txt": "agency_name,agency_url,agency_timezone\nTest,https://example.org,Europe/Madrid\n",
        "stops.txt": STOPS,
        "calendar.txt": CALENDAR,
        "routes.txt": "route_id,route_type\n" + "".join(f"{route},{2 if route == 'T' else 3}\n" for route in routes),
        "trips.txt": "route_id,service_id,trip_id,direction_id\n"
        + "".join(f"{route},S,{trip},0\n" for route, trip, *_ in trips),
        "stop_times.txt": "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n" + "".join(calls),
    }


def zipped(contents):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, text in contents.items():
            if text is not None:
                archive.writestr(name, text)
    return content.getvalue()


def change(start, end, passengers=60, stop="007", **more):
    ends = {"from_route": start, "from_stop": stop, "to_route": end, "to_stop": stop}
    return ends | {"passengers": passengers, "value_of_time": 1, "walk_minutes": 0} | more


def attempt(contents, transfers=None, **settings):
    raw = {"study": "timetable", "tables": {"gtfs": "feed.zip", "transfers": transfers}}
    return scenario_file.read(
        raw | {"settings": {"buffer_minutes": 0} | settings}, Upload({"feed.zip": zipped(contents)})
    )


def scenario(contents, transfers=None, **settings):
    return attempt(contents, transfers, **settings).checked()


@st.composite
def networks(draw):
    starts = st.lists(st.integers(0, 70), min_size=1, max_size=6)
    routes = {
        name: (stops, draw(starts))
        for name, stops in zip("TXYZ", ["A 007 B", "C 007 D", "D 007 A", "B 007 C"], strict=True)
    }
    rows = [
        change(
            *draw(st.permutations("TXYZ"))[:2],
            draw(st.integers(1, 99)),
            walk_minutes=draw(st.sampled_from([0, 1.5, 3])),
        )
        for _ in range(draw(st.integers(1, 7)))
    ]
    fixed = draw(st.lists(st.sampled_from("TXYZ"), max_size=2))
    return scenario(files(**routes), rows, max_shift=2, max_wait=draw(st.sampled_from([8, 45])), fixed_routes=fixed)
