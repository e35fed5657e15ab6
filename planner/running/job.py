"""One task on its way through the pool."""

import threading
import time
from dataclasses import dataclass, field
from typing import Any, Literal

from planner.core.solving.result import Result
from planner.running.task import Task

State = Literal["queued", "preparing", "running", "done"]


@dataclass(eq=False)
class Job:
    task: Task
    state: State = "queued"
    result: Any = None  # The best so far while it runs. An analysis gives rows.
    prepared: tuple[str, int, int] | None = None  # What is being prepared, and how many are done of how many.
    error: Exception | None = None
    stopped_at: float | None = None
    started_at: float | None = None
    is_rough: bool = False  # It ran in the background of a busy machine, and is not kept.
    watchers: int = 0
    submitted_at: float = field(default_factory=time.monotonic)
    _done: threading.Event = field(default_factory=threading.Event)
    _has_news: threading.Event = field(default_factory=threading.Event)  # A plan, or its end.

    @property
    def seconds(self) -> float:
        return 0.0 if self.started_at is None else time.monotonic() - self.started_at

    @property
    def is_waiting(self) -> bool:
        return self.state in ("queued", "preparing")

    @property
    def age(self) -> float:
        return time.monotonic() - self.submitted_at

    @classmethod
    def answered(cls, task: Task, result: Any) -> "Job":
        job = cls(task, result=result)
        job.end()
        return job

    @property
    def has_a_plan_to_show(self) -> bool:
        """A search often starts from building nothing, which would read as its verdict."""
        result = self.result
        return bool(result and result.has_plan and (self.state == "done" or result.indicators.get("cost") != 0))

    def report(self, result: Result) -> None:
        self.result = result
        if self.has_a_plan_to_show:
            self._has_news.set()

    def end(self) -> None:
        self.state = "done"
        self._done.set()
        self._has_news.set()

    def wait_for_a_plan(self, timeout: float) -> None:
        self._has_news.wait(timeout)

    def wait(self, timeout: float | None = None) -> bool:
        return self._done.wait(timeout)
