"""What the suites share."""

import math
import multiprocessing
import resource
import statistics
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import planner
from planner import studies
from planner.core.solving import solver
from planner.core.solving.run import Options
from planner.core.words import number
from planner.running.pool import shared_pool
from planner.running.task import Task

CASES = Path(__file__).parents[1] / "tests" / "cases"
Value = TypeVar("Value")


@dataclass(frozen=True)
class Plan:
    full: bool
    outside: Path | None
    seconds: float | None = None


@dataclass(frozen=True)
class Row:
    what: str
    measured: str
    target: str = ""
    met: bool | None = None


def within(what: str, seconds: float, target: float, holds: bool = True, note: str = "") -> Row:
    return Row(
        what, f"{number(seconds, 2)} s{note and ', ' + note}", f"{target:g} s", bool(holds and seconds <= target)
    )


def timed(action: Callable[[], Value]) -> tuple[float, Value]:
    started = time.perf_counter()
    value = action()
    return time.perf_counter() - started, value


def median_solve(scenario: planner.Scenario, method: str, repeats: int = 5) -> planner.Result:
    results = [planner.solve(scenario, method) for _ in range(repeats)]
    middle = statistics.median_low(result.seconds for result in results)
    return next(result for result in results if result.seconds == middle)


def _with_peak(function: Callable[..., Value], *arguments: Any) -> tuple[Value, float]:
    value = function(*arguments)
    if sys.platform == "linux":  # There, `ru_maxrss` starts from the parent's.
        return value, int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) / 1e6
    return value, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)


def in_own_process(function: Callable[..., Value], *arguments: Any) -> tuple[Value, float]:
    """The function's value, and the process's peak memory in GB."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(_with_peak, function, *arguments).result()


def objective(result: planner.Result) -> float:
    assert result.objective is not None, result.messages
    return result.objective


def in_workers(tasks: list[Task]) -> list[planner.Result]:
    jobs = [shared_pool().submit(task, "batch") for task in tasks]
    for job in jobs:
        job.wait()
    return [job.result for job in jobs]


def with_first_plan(scenario: planner.Scenario, time_limit: float | None = None) -> tuple[float, planner.Result]:
    """The seconds to the first plan, and the last."""
    reports: list[planner.Result] = []
    study, options = studies.get(scenario.study), Options(time_limit=time_limit)
    result = solver.solve(study, scenario, options, on_progress=reports.append)
    return next((report.seconds for report in (*reports, result) if report.has_plan), math.inf), result


def beside_baselines(what: str, ours: planner.Result, scenario: planner.Scenario, *methods: str) -> Row:
    """Each baseline has the study's usual time, as we had."""
    results = [ours, *in_workers([Task(scenario, Options(method)) for method in methods])]
    values = (f"`{each.method}` {number(objective(each), 7) if each.has_plan else 'no plan'}" for each in results)
    is_best = all(objective(ours) <= objective(other) * (1 + 1e-9) for other in results if other.has_plan)
    return Row(what, "; ".join(values), "no worse", is_best)


def against_ten_minutes(what: str, found: list[float], long: planner.Result | None, share: float) -> Row:
    """Without the long run, the values alone."""
    values = ", ".join(map(number, found))
    if long is None:
        return Row(what, values)
    above = max(found) / objective(long) - 1
    return Row(
        what, f"{values}: at worst {above:+.2%} against {number(objective(long))}", f"{share:.1%}", above <= share
    )
