"""Solves the bundled examples ahead of the first visitor."""

import threading
import time
from functools import cache

from planner.core.paths import EXAMPLES
from planner.core.scenario.scenario import Scenario
from planner.reading import examples, scenario_file
from planner.running.job import Job
from planner.running.pool import Pool, shared_pool
from planner.running.task import Task

_MOST_SECONDS_FOR_THE_FIRST_PAGE, _SECONDS_FOR_ITS_CHARTS = 15, 2
first_page_is_drawn = threading.Event()
_warming = threading.RLock()


@cache
def example(name: str) -> Scenario:
    return scenario_file.load(EXAMPLES / f"{name}.json")


def example_keys() -> list[str]:
    return [Task(example(item.name)).key for item in examples.examples()]


def example_job(name: str) -> Job:
    with _warming:
        job = _job(shared_pool(), name)
    return (job.is_rough and shared_pool().finished(job.task)) or job


@cache
def _job(pool: Pool, name: str) -> Job:
    task = Task(example(name))
    return pool.submit(task, "now" if task.is_quick else "idle")


def warm_examples() -> None:
    """Only the first call does anything."""
    with _warming:
        _warm(shared_pool())


@cache
def _warm(pool: Pool) -> None:
    listed = [*examples.leading_examples(), *examples.examples()]
    pool.hurry(first := example_job(listed[0].name))

    def the_rest() -> None:
        # Until then, the first page needs the cores more.
        first.wait()
        first_page_is_drawn.wait(_MOST_SECONDS_FOR_THE_FIRST_PAGE)
        time.sleep(_SECONDS_FOR_ITS_CHARTS)
        pool.expect(Task(example(listed[0].name)))
        for item in listed:
            example_job(item.name)

    threading.Thread(target=the_rest, daemon=True).start()
