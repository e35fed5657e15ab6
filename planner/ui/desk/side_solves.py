"""The solves beside the main one, such as a budget curve's."""

from collections.abc import Callable, Sequence
from typing import Any

from planner.running.batch import Batch
from planner.running.task import Task
from planner.ui.desk.main_solve import wait_briefly


class SideSolves:
    """A batch for each purpose."""

    def __init__(self) -> None:
        self._batches: dict[str, tuple[Any, Batch]] = {}

    def find(self, purpose: str) -> tuple[Any, Batch | None]:
        """With its key."""
        return self._batches.get(purpose, (None, None))

    def batch(self, purpose: str, key: object, tasks: Callable[[], Sequence[Task]], wait: bool = False) -> Batch:
        """Kept while `key` holds. Those that nobody waits for yield the cores."""
        earlier_key, earlier = self.find(purpose)
        if earlier is None or key != earlier_key:
            self._batches[purpose] = key, Batch(tasks(), "now" if wait else "batch")
            if earlier:
                earlier.release()
        batch = self._batches[purpose][1]
        for job in batch.jobs if wait else []:
            wait_briefly(job)
        return batch

    def rest(self) -> None:
        """Drops the unfinished solves that nobody asked for."""
        for purpose, (_, batch) in list(self._batches.items()):
            if purpose not in ("sweep", "futures") and not batch.is_over:
                self.forget(purpose)

    def forget(self, purpose: str) -> None:
        """Those solves start afresh when they are next asked for."""
        if earlier := self._batches.pop(purpose, None):
            earlier[1].release()
