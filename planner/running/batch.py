"""Several solves that a page watches together."""

from collections.abc import Sequence
from functools import cached_property

from planner.core.scenario.scenario import Scenario
from planner.core.solving.result import Result
from planner.running.plan_sharing import share_plans
from planner.running.pool import Priority, shared_pool
from planner.running.task import Task


class Batch:
    def __init__(self, tasks: Sequence[Task], priority: Priority) -> None:
        # A job that another visitor started has their scenario, with their names. These are ours.
        self.tasks = list(tasks)
        self.jobs = [shared_pool().submit(task, priority) for task in tasks]
        self.is_released = False

    @property
    def done(self) -> int:
        return sum(job.state == "done" for job in self.jobs)

    @property
    def is_over(self) -> bool:
        return self.is_released or self.done == len(self.jobs)

    @property
    def points(self) -> list[tuple[Scenario, Result]]:
        """Those solved so far. In the end they have shared their plans."""
        return self._shared if self.is_over else self._solved()

    def _solved(self) -> list[tuple[Scenario, Result]]:
        return [
            (task.scenario, job.result)
            for task, job in zip(self.tasks, self.jobs, strict=True)
            if job.state == "done" and job.result and job.stopped_at is None and not job.error
        ]

    @cached_property
    def _shared(self) -> list[tuple[Scenario, Result]]:
        solved = self._solved()
        scenarios = [scenario for scenario, _ in solved]
        return list(zip(scenarios, share_plans(scenarios, [result for _, result in solved]), strict=True))

    def release(self) -> None:
        if not self.is_released:
            self.is_released = True
            # The last first, so that none starts in the place of one just stopped.
            for job in reversed(self.jobs):
                shared_pool().release(job)
