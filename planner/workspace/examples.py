"""Solves the bundled examples ahead of the first visitor."""

import threading
from functools import cache

from planner.core.paths import EXAMPLES
from planner.core.scenario import Scenario
from planner.files import scenarios
from planner.workspace.jobs import Job, Pool, shared_pool
from planner.workspace.tasks import Task

_warming = threading.Lock()


@cache
def example(name: str) -> Scenario:
    return scenarios.load(EXAMPLES / f"{name}.json")


def warm_examples() -> dict[str, Job]:
    """Each example's solve, by its name. Only the first call starts them."""
    with _warming:
        return _warm(shared_pool())


@cache
def _warm(pool: Pool) -> dict[str, Job]:
    listed = scenarios.examples()
    # If the opening answer comes from the store, the first page needs the cores more than an idle worker does.
    later = threading.Timer(5, pool.warm, [listed[0].study])
    later.daemon = True
    later.start()
    # The first study's run on the warm worker. Others compile in the background, out of its way.
    return {
        item.name: pool.submit(Task(example(item.name)), background=item.study != listed[0].study) for item in listed
    }
