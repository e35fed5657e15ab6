"""The Timetable study against its targets, on made-up feeds."""

import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

import planner
from benchmarks.measure import Plan, Row, against_ten_minutes, in_own_process, in_workers, objective, timed, within
from planner.core.solving.run import Options
from planner.core.words import number
from planner.running.task import Task

_ROUTES, _FIXED, _RUNS, _STOPS = 331, 22, 7182, 1344  # Copenhagen's.


def write_feed(path: Path, times: int, calls: int = 5) -> Path:
    """Each route heads across a square of scattered stops, from one to the next, at its own headway."""
    random, side = np.random.default_rng(0), 30 * times**0.5
    xy = random.uniform(0, side, (_STOPS * times, 2))
    tree, lines = KDTree(xy), 2 * _ROUTES * times
    rows: dict[str, list[str]] = {
        "agency": ["agency_name,agency_url,agency_timezone", "Made up,https://example.org,Europe/Copenhagen"],
        "calendar_dates": ["service_id,date,exception_type", "S,20260310,1"],
        "stops": [
            "stop_id,stop_lat,stop_lon",
            *(f"{n},{55 + y / 111:.5f},{12 + x / 63:.5f}" for n, (x, y) in enumerate(xy)),
        ],
        "routes": ["route_id,route_type", *(f"{n},{2 if n < _FIXED * times else 3}" for n in range(lines // 2))],
        "trips": ["route_id,service_id,trip_id,direction_id"],
        "stop_times": ["trip_id,arrival_time,departure_time,stop_id,stop_sequence"],
    }
    for route in range(lines // 2):
        angle, headway = random.uniform(0, np.pi), int(random.choice([10, 15, 20, 30, 60]))
        course = random.uniform(0, side, 2) + 1.5 * (np.arange(calls)[:, None] - calls / 2) * [
            np.cos(angle),
            np.sin(angle),
        ]
        stops = tree.query(side - abs(side - abs(course) % (2 * side)))[1].tolist()
        for direction, order in enumerate((stops, stops[::-1])):
            offsets = 420 + random.integers(headway) + np.cumsum(random.integers(2, 7, calls))
            for run in range(len(range(2 * route + direction, _RUNS * times, lines))):
                rows["trips"].append(f"{route},S,{(trip := f'{route}-{direction}-{run}')},{direction}")
                clocks = (f"{minute // 60:02}:{minute % 60:02}:00" for minute in (offsets + run * headway).tolist())
                rows["stop_times"] += (f"{trip},{at},{at},{order[rank]},{rank}" for rank, at in enumerate(clocks))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, texts in rows.items():
            archive.writestr(f"{name}.txt", "\n".join(texts))
    return path


def _read_and_solve(path: Path, seed: int = 0, time_limit: float | None = None) -> tuple[float, planner.Result]:
    planner.solve("castile-buses")
    return timed(lambda: planner.solve(path, seed=seed, time_limit=time_limit))


def _described(result: planner.Result, memory: float) -> str:
    values = result.indicators
    saved = f"{values['share_saved']:.1%} saved, gap {result.gap:.1%}"
    return f"{memory:.2f} GB, {values['connections']:,} connections, {saved}"


def run(plan: Plan) -> Iterator[Row]:
    example = planner.solve("castile-buses")
    yield Row("The example", f"{example.status} in {number(example.seconds, 2)} s")
    with tempfile.TemporaryDirectory() as folder:
        city = write_feed(Path(folder, "city.zip"), 1)
        solved = [in_own_process(_read_and_solve, city, seed) for seed in range(3 if plan.full else 1)]
        (seconds, result), memory = max(solved, key=lambda item: item[0][0])
        yield within("Copenhagen's size, read and solved", seconds, 10, memory < 1, _described(result, memory))
        tasks = [Task(planner.load(city), Options(method, 600, 9, 10**6)) for method in ("search", "tabu") if plan.full]
        long = min(in_workers(tasks), key=objective, default=None)
        yield against_ten_minutes("Its cost", [objective(result) for (_, result), _ in solved], long, 0.005)
        yield Row("The same by `tabu`, in the same time", number(objective(planner.solve(city, "tabu"))))
        region = write_feed(Path(folder, "region.zip"), 10)
        (seconds, result), memory = in_own_process(_read_and_solve, region, 0, 60 if plan.full else None)
        yield within("Ten times that", seconds, 120, memory < 4, _described(result, memory))
        long_routes = write_feed(Path(folder, "long.zip"), 10, calls=28)
        yield within("Reading 2,010,960 stop times", timed(lambda: planner.load(long_routes))[0], 10)
