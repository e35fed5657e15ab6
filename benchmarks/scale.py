"""Each study at its example's size, at ten times that, and past its limit."""

import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

import planner
from benchmarks import metro, stations, timetable
from benchmarks.measure import Plan, Row, in_own_process, timed, with_first_plan, within
from planner import studies
from planner.core.scenario.tables import Tables

_IDS = ("id", "from", "to", "zone", "terminal", "path")


def _country(times: int) -> dict[str, Any]:
    random, size = np.random.default_rng(0), 47 * times
    xy, people = random.uniform(0, 800 * times**0.5, (size, 2)), random.lognormal(13, 0.9, size)
    line = np.argsort(np.abs(xy[:, 1] - xy[:, 1].mean()))[: 8 * times]
    cities = [
        {"id": city, "x": x, "y": y, "population": people[city], "existing": city in line}
        for city, (x, y) in enumerate(xy.tolist())
    ]
    links = [{"from": a, "to": b, "existing": True} for a, b in pairwise(line[np.argsort(xy[line, 0])].tolist())]
    tables = {"cities": cities, "links": links}
    return {"study": "expansion", "crs": "plane", "tables": tables, "settings": {"budget": 30_000 * times}}


def _copies(example: str, times: int) -> dict[str, Any]:
    """The methods are not told that the copies never meet."""
    scenario, tables = planner.load(example), Tables()
    for name, rows in scenario.tables.items():
        tables[name] = [
            row | {key: f"{row[key]} {copy}" for key in _IDS if key in row and name != "modes"}
            for copy in range(1 if name == "modes" else times)
            for row in rows
        ]
    return {"study": scenario.study, "tables": tables}


# What is counted; how many the example has; a scenario of so many times that; and how many times pass the limit.
_STUDIES: dict[str, tuple[str, int, Callable[[int], dict[str, Any]], int]] = {
    "stations": ("towns", 47, lambda n: stations.corridor(47 * n, 162 * n, 243 * n, {"budget": 60}), 40),
    "expansion": ("cities", 47, _country, 20),
    "metro": ("stations", 34, lambda n: metro.city(34 * n, 100 * n, 2400 * n), 30),
    "freight": ("terminals", 26, partial(_copies, "european-freight"), 20),
    "network_design": ("arcs", 56, partial(_copies, "service-network"), 120),
}


def ten_times(study: str) -> dict[str, Any]:
    return _STUDIES[study][2](10)


def _solve(source: dict[str, Any] | Path) -> tuple[float, float, planner.Result]:
    seconds, scenario = timed(lambda: planner.load(source))
    return seconds, *with_first_plan(scenario)


def _solved(study: str, size: str, source: dict[str, Any] | Path) -> Row:
    (reading, first, result), memory = in_own_process(_solve, source)
    gap = "no bound" if result.gap is None else f"gap {result.gap:.1%}"
    note = f"{memory:.2f} GB; read in {reading:.1f} s; a plan in {first:.1f} s; {gap}"
    return within(f"`{study}`, {size}", result.seconds, 1.1 * studies.get(study).time_limit + 1, result.has_plan, note)


def _refusal(source: dict[str, Any]) -> str:
    try:
        planner.solve(source)
    except planner.InputError as error:
        return str(error)
    return ""


def run(plan: Plan) -> Iterator[Row]:
    for study, (what, size, make, too_many) in _STUDIES.items():
        for times in (1, 10) if plan.full else (10,):
            yield _solved(study, f"{size * times:,} {what}", make(times))
        seconds, words = timed(partial(_refusal, make(too_many)))
        yield within(f"Refusing {size * too_many:,}", seconds, 2, bool(words), words)
    with tempfile.TemporaryDirectory() as folder:
        yield _solved("timetable", "662 routes", timetable.write_feed(Path(folder, "feed.zip"), 2))
