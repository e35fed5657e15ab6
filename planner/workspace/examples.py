"""Solves the bundled examples ahead of the first visitor."""

from functools import cache

from planner.core.paths import EXAMPLES
from planner.core.scenario import Scenario
from planner.files import scenarios
from planner.workspace.jobs import shared_pool
from planner.workspace.tasks import Task


@cache
def example(name: str) -> Scenario:
    return scenarios.load(EXAMPLES / f"{name}.json")


@cache
def warm_examples() -> None:
    pool, listed = shared_pool(), scenarios.examples()
    pool.warm(listed[0].study)
    for item in listed:
        # The first study's run on the warm worker. Others compile in the background, out of its way.
        pool.submit(Task(example(item.name)), background=item.study != listed[0].study)
