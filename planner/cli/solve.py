"""`planner solve`."""

import signal
import threading

from planner import studies
from planner.cli.options import (
    AsJson,
    Changes,
    Folder,
    Iterations,
    MethodName,
    Seed,
    Source,
    TimeLimit,
    check_folder,
    load,
)
from planner.cli.printing import report, say, say_progress
from planner.core.scenario.scenario import Scenario
from planner.core.solving import solver
from planner.core.solving.result import Result, stopped_early
from planner.core.solving.run import Options
from planner.core.words import number
from planner.exports import disk


def solve(
    source: Source,
    method: MethodName = "auto",
    time_limit: TimeLimit = None,
    seed: Seed = 0,
    iterations: Iterations = None,
    changes: Changes = None,
    as_json: AsJson = False,
    out: Folder = None,
) -> None:
    """Find the best plan. Ctrl-C stops early and keeps the best plan so far."""
    scenario = load(source, changes)
    options = solver.complete_options(studies.get(scenario.study), Options(method, time_limit, seed, iterations))
    check_folder(out, source)
    result = solved(scenario, options)
    if out:
        disk.write_plan(scenario, result, options, out)
        say(f"The exports are in {out}.")
    report(scenario, result, as_json)


def solved(scenario: Scenario, options: Options) -> Result:
    study = studies.get(scenario.study)
    notice = threading.Timer(3, say, ["Compiling the search loops. This happens only once."])
    notice.daemon = True
    notice.start()
    study.warm_up()
    notice.cancel()
    study.prepare(scenario, say_progress)
    stop = threading.Event()
    usual = signal.signal(signal.SIGINT, lambda *_: stop.set())
    try:
        result = solver.solve(study, scenario, options, stop, _ProgressPrinter())
    finally:
        signal.signal(signal.SIGINT, usual)
    return stopped_early(result) if stop.is_set() else result


class _ProgressPrinter:
    def __init__(self) -> None:
        self._next_second = 1.0

    def __call__(self, result: Result) -> None:
        if result.objective is not None and result.seconds >= self._next_second:
            self._next_second = result.seconds + 2
            bound = "" if result.bound is None else f", bound {number(result.bound, 7)}"
            say(f"{result.seconds:5.0f} s  best {number(result.objective, 7)}{bound}")
