"""The proved gaps, each in its own process. It takes about a minute, and with `--full` about eight."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import planner
from benchmarks import metro, scale
from benchmarks.measure import Plan, Row, in_own_process, objective, with_first_plan, within
from planner.core.solving.result import OPTIMAL_GAP
from planner.core.words import number

_MOST_GB = 2


def _solve(source: Any, seconds: float, changes: dict[str, Any]) -> planner.Result:
    return planner.solve(planner.load(source).replace(**changes), time_limit=seconds)


def _gap(what: str, source: Any, seconds: float, target: float | None, **changes: Any) -> Row:
    result, memory = in_own_process(_solve, source, seconds, changes)
    gap = "no bound" if result.gap is None else "proved" if result.status == "optimal" else f"{result.gap:.1%}"
    measured = f"{gap} on {number(objective(result), 6)}, in {result.seconds:.1f} s and {memory:.2f} GB"
    if target is None:
        return Row(f"{what}, {seconds} s", measured)
    holds = (
        result.gap is not None and result.gap <= target and memory <= _MOST_GB and result.seconds <= 1.1 * seconds + 1
    )
    return Row(f"{what}, {seconds} s", measured, f"{target:.0%}" if target > OPTIMAL_GAP else "proved", holds)


def _largest_city() -> tuple[float, planner.Result]:
    city = metro.city(1000, 0, 70_000)
    del city["tables"]["links"]
    return with_first_plan(planner.load(city))


def run(plan: Plan) -> Iterator[Row]:
    targets = {"seville-metro": 0.08, "spain-today": 0.01, "spain-2005": 0.03}
    for name in (*targets, "spain-forecast", "seville-forecast"):
        yield _gap(f"`{name}`", name, 10, targets.get(name))
    (first, result), memory = in_own_process(_largest_city)
    note = f"{memory:.2f} GB; after {result.seconds:.1f} s it wins {result.indicators['share_won']:.1%} of trips"
    yield within("The first plan for 1,000 metro stations", first, 10, memory <= _MOST_GB, note)
    if not plan.full:
        return
    for seville, budget in product([plan.outside / "metro" / "seville.json"] if plan.outside else [], (1000, 2000)):
        yield _gap(f"The paper's Seville at {budget:,}", seville, 60, OPTIMAL_GAP, budget=budget)
    for name, target in (("spain-forecast", 0.05), ("seville-forecast", 0.1)):
        yield _gap(f"`{name}`", name, 60, target)
    for study, target in (("expansion", 0.15), ("metro", 0.25), ("freight", 0.15)):
        yield _gap(f"Ten times the example of `{study}`", scale.ten_times(study), 60, target)
