"""Solves a scenario at many values of its settings. Finished points are kept, so a sweep resumes."""

import math
from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from contextlib import closing
from itertools import product
from typing import Any

from planner.core.paths import home
from planner.core.scenario.faults import Fault, InputError
from planner.core.scenario.scenario import Scenario
from planner.core.solving.result import Result
from planner.core.solving.run import Options
from planner.running.job import Job
from planner.running.plan_sharing import share_plans
from planner.running.pool import Pool, shared_pool
from planner.running.task import Task
from planner.store.finished_runs import RunStore

MOST_POINTS = 10_000


def tasks(scenario: Scenario, vary: Mapping[str, Iterable[Any]], options: Options) -> list[Task]:
    """One for each combination. The last setting changes fastest."""
    single = [name for name, values in vary.items() if isinstance(values, str) or not isinstance(values, Iterable)]
    if single:
        raise InputError(Fault(f"{name} has no list of values", "Give one, such as [50, 100]") for name in single)
    lists = [list(values) for values in vary.values()]
    if (size := math.prod(map(len, lists))) > MOST_POINTS:
        raise InputError(Fault(f"the sweep has {size:,} points, and the limit is {MOST_POINTS:,}", "Give fewer values"))
    return [Task(scenario.replace(**dict(zip(vary, values, strict=True))), options) for values in product(*lists)]


def run(
    points: Sequence[Task],
    workers: int | None = None,
    scheduler: str | None = None,
    on_point: Callable[[int, Result], None] = lambda *_: None,
) -> list[Result]:
    """On local processes, or on the Dask cluster at `scheduler`."""
    if workers is not None and not (isinstance(workers, int) and workers >= 1):
        raise InputError(Fault(f"the number of workers is {workers}", "Give 1 or more"))
    if scheduler:
        from planner.running.cluster import on_cluster

        arriving = on_cluster(points, scheduler, RunStore(home()))
    else:
        arriving = _on_this_machine(points, workers)
    results = {}
    with closing(arriving):
        for index, result in arriving:
            results[index] = result
            on_point(index, result)
    return share_plans([task.scenario for task in points], [results[index] for index in range(len(points))])


def _on_this_machine(points: Sequence[Task], workers: int | None) -> Generator[tuple[int, Result], None, None]:
    pool, jobs = Pool(RunStore(home()), workers) if workers else shared_pool(), list[Job]()
    try:
        jobs += (pool.submit(task, "batch") for task in points)
        for index, job in enumerate(jobs):
            job.wait()
            if job.error:
                raise job.error
            yield index, job.result
    finally:
        for job in reversed(jobs):
            pool.release(job)
        if workers:
            pool.close()
