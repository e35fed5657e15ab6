"""Solves a scenario at many values of its settings."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

from planner import studies
from planner.core import solving
from planner.core.faults import Fault, InputError
from planner.core.result import Result
from planner.core.run import Options
from planner.core.scenario import Scenario
from planner.workspace.jobs import shared_pool
from planner.workspace.tasks import Task


def tasks(scenario: Scenario, vary: Mapping[str, Iterable[Any]], options: Options) -> list[Task]:
    single = [name for name, values in vary.items() if isinstance(values, str) or not isinstance(values, Iterable)]
    if single:
        raise InputError(Fault(f"{name} has no list of values", "Give one, such as [50, 100]") for name in single)
    points = [dict(zip(vary, values, strict=True)) for values in product(*vary.values())]
    return [Task(scenario.replace(**point), options) for point in points]


def run(scenario: Scenario, vary: Mapping[str, Iterable[Any]], options: Options) -> list[Result]:
    pool, points = shared_pool(), tasks(scenario, vary, options)
    jobs = [pool.submit(task, "batch") for task in points]
    try:
        for job in jobs:
            job.wait()
            if job.error:
                raise job.error
    finally:
        for job in jobs:
            pool.release(job)
    return share_plans([task.scenario for task in points], [job.result for job in jobs])


def share_plans(scenarios: Sequence[Scenario], results: Sequence[Result]) -> list[Result]:
    """Gives each point a neighbour's plan where that keeps the point's rules and beats its own."""
    shared = list(results)
    steps = [(index, index - 1) for index in range(1, len(shared))]
    for index, neighbour in [*steps, *((earlier, later) for later, earlier in reversed(steps))]:
        own, other = shared[index], shared[neighbour]
        if (
            own.objective is not None
            and other.objective is not None
            and _only_budgets_differ(scenarios[index], scenarios[neighbour])
        ):
            # Then a plan's objective is the same at both, and one that is no better need not be scored.
            maximises = studies.get(own.study).maximises(scenarios[index])
            if (other.objective - own.objective) * (1 if maximises else -1) <= 1e-9 * abs(own.objective):
                continue
        shared[index] = better_of(scenarios[index], own, other)
    return shared


def _only_budgets_differ(one: Scenario, other: Scenario) -> bool:
    return one.tables == other.tables and one.settings | {"budget": 0} == other.settings | {"budget": 0}


def better_of(scenario: Scenario, own: Result, other: Result) -> Result:
    if own.status in ("optimal", "infeasible") or not other.has_plan:
        return own
    study = studies.get(scenario.study)
    borrowed, maximises = solving.score(study, scenario, other.tables), study.maximises(scenario)
    if not borrowed.has_plan or borrowed.objective is None:
        return own
    if own.objective is not None and (borrowed.objective - own.objective) * (1 if maximises else -1) <= 0:
        return own
    credited = replace(borrowed, method=own.method, seconds=own.seconds, seed=own.seed, iterations=own.iterations)
    return solving.with_bound(credited, own.bound, maximises)
