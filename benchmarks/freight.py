"""The two freight studies against the thesis, its tabu search as we wrote it, and plain HiGHS."""

import csv
import statistics
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import planner
from benchmarks.measure import (
    CASES,
    Plan,
    Row,
    beside_baselines,
    in_own_process,
    in_workers,
    objective,
    timed,
    with_first_plan,
    within,
)
from planner.core.solving.run import Options
from planner.core.words import number
from planner.running.task import Task

_ALL_BY_ROAD = 4_833_374


def _solve(path: Path, seconds: float) -> tuple[float, planner.Result]:
    return with_first_plan(planner.load(path), seconds)


def _baselines(folder: Path, rows: list[dict[str, str]], seconds: float) -> Iterator[Row]:
    """Every third comes first, so that a run which is ended early has seen each family."""
    for row in (*rows[::3], *rows[1::3], *rows[2::3]):
        scenario, thesis = planner.load(folder / row["file"]), float(row["best_tabu_8x1h"])
        beside = (
            f"`{other.method}` {objective(other) / thesis - 1:+.1%}" if other.has_plan else f"`{other.method}` no plan"
            for other in in_workers([Task(scenario, Options(method, seconds)) for method in ("tabu", "mip")])
        )
        yield Row(f"`{row['file']}` in {seconds:g} s: ours; the baselines", "; ".join([row["ours"], *beside]))


def _published(folder: Path, full: bool, seconds: float) -> Iterator[Row]:
    """The quick set leaves out the baselines. Its misses are marked too, though it has less than the minute."""
    with (folder / "published.csv").open() as file:
        rows = list(csv.DictReader(file))
    measured = []
    for row in rows:
        (first, result), memory = in_own_process(_solve, folder / row["file"], seconds)
        thesis = float(row["best_tabu_8x1h"])
        measured.append((excess := objective(result) / thesis - 1, first, memory))
        row["ours"] = f"{excess:+.2%}"
        ours = f"{number(objective(result))}, {row['ours']}, gap {result.gap:.1%}"
        yield Row(f"`{row['file']}` in {seconds:g} s", ours, number(thesis), excess <= 0.03)
    above, firsts, memories = zip(*measured, strict=True)
    yield within("The slowest first plan", max(firsts), 5, max(memories) < 2, f"{max(memories):.2f} GB")
    mean, is_met = statistics.mean(above), statistics.mean(above) <= 0 and max(above) <= 0.03
    yield Row(
        "Against the thesis: the mean; the worst",
        f"{mean:+.2%}; {max(above):+.2%}",
        "0%; +3% in 60 s",
        is_met,
    )
    if full:
        yield from _baselines(folder, rows, seconds)


def _route_finder(name: str, week: planner.Scenario, result: planner.Result) -> Row:
    """One container with no deadline leaves it the most ways to weigh."""
    finding = partial(planner.find_routes, week, result, containers=1)
    seconds, found = zip(
        *(timed(partial(finding, row["from"], row["to"], ready=row["period"])) for row in week.tables["demand"]),
        strict=True,
    )
    title = f"The route finder on {name}: the slowest of {len(found)} shipments"
    return within(title, max(seconds), 0.2, any(found), f"{sum(map(bool, found))} have a route")


def run(plan: Plan) -> Iterator[Row]:
    design = planner.load("service-network")
    yield beside_baselines("`service-network` in 10 s", planner.solve(design), design, "tabu", "mip")
    week = planner.load(CASES / "large" / "freight-25x7.json")
    result = planner.solve(week)
    yield Row(
        "25 terminals and 7 days, in 10 s",
        number(objective(result)),
        f"under {_ALL_BY_ROAD:,}",
        objective(result) < _ALL_BY_ROAD,
    )
    yield beside_baselines("The same", result, week, "mip")
    yield _route_finder("it", week, result)
    example = planner.load("european-freight")
    yield _route_finder("the example", example, planner.solve(example, time_limit=10 if plan.full else 3))
    if plan.full:
        result = planner.solve(week, time_limit=120)
        yield Row(
            "The same week in 120 s",
            f"{number(objective(result))}, gap {result.gap:.1%}",
            "10%",
            (result.gap or 0) <= 0.1,
        )
    if plan.outside:
        yield from _published(plan.outside / "network-design", plan.full, plan.seconds or (60 if plan.full else 5))
