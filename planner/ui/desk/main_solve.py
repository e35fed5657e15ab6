"""A draft's solve, and the answer that is on show meanwhile."""

import threading
import time
from dataclasses import replace

from planner.core.scenario.scenario import Scenario
from planner.core.solving.result import Result
from planner.running.job import Job
from planner.running.pool import shared_pool
from planner.running.task import Task
from planner.ui.desk.history import History

# A solve that ends within this is drawn in the same pass, with no progress bar.
_PATIENCE_SECONDS = 0.8
_SECONDS_FOR_A_MEND = 1.2


def wait_briefly(job: Job) -> None:
    """A long solve is only waited for until it has mended its start."""
    if job.task.start and not job.task.is_quick:
        job.wait_for_a_plan(max(0.0, _SECONDS_FOR_A_MEND - job.age))
    else:
        job.wait(max(0.0, _PATIENCE_SECONDS - job.age))


def _just_happens(task: Task) -> bool:
    return task.is_quick or task.complete_options.method == "auto"


class MainSolve:
    def __init__(self) -> None:
        self.latest: Job | None = None
        self.shown: Job | None = None  # Its answer is on the page. It may be of an earlier scenario.
        self.was_running = False  # At the last catching up. The page goes by this, as the solve may have ended since.
        self._changing = threading.RLock()  # A run of the page that is cut short goes on for a while beside the next.
        self._history = History()
        self._asked_for = False  # Whether the latest had to wait for the Solve button.
        self._has_rivals = False  # Whether the latest has yet to be held against the history.
        self._scenarios: dict[str, Scenario] = {}  # Ours, by task. A shared job's own may be another visitor's.

    @property
    def is_running(self) -> bool:
        return self.latest is not None and self.latest.state != "done"

    def answers(self, task: Task) -> bool:
        return self.shown is not None and self.shown.task.key == task.key

    def on_show(self, task: Task) -> tuple[Scenario, Result | None]:
        """The result, with the scenario that it answers: that of the task, or an earlier one."""
        with self._changing:
            if self.shown is None:
                return task.scenario, None
            return task.scenario if self.answers(task) else self._scenarios[self.shown.task.key], self.shown.result

    def adopt(self, task: Task, result: Result, was_stopped: bool) -> None:
        with self._changing:
            self.shown = job = Job.answered(task, result)
            job.stopped_at = time.monotonic() if was_stopped else None
            self._replace(job, task.scenario)

    def start(self, task: Task, asked_for: bool = True) -> None:
        has_rivals = task.complete_options.method == "auto" and (asked_for or not task.is_quick)
        with self._changing:
            if has_rivals:
                self._history.add(self.shown.result if self.shown else None)
                task = replace(task, start=self._history.latest_plan)
            self._replace(job := shared_pool().submit(task), task.scenario)
            shared_pool().hurry(job)
            self._asked_for, self._has_rivals = asked_for and not _just_happens(task), has_rivals

    def stop(self) -> None:
        with self._changing:
            if self.latest is None:
                return
            self.latest = job = shared_pool().leave(self.latest)
        job.wait(3)

    def begin(self, task: Task) -> Job | None:
        """Starts the solve that should just happen. One that was asked for goes on, and the kept run is returned."""
        with self._changing:
            if self.latest is None or self.latest.task.key != task.key:
                kept = shared_pool().finished(task)
                if kept and self.is_running and self._asked_for:
                    return kept
                if kept or self.latest is None or _just_happens(task):
                    self.start(task, asked_for=False)
            return None

    def catch_up(self, task: Task) -> None:
        """Puts the newest answer on show."""
        with self._changing:
            if kept := self.begin(task):
                self.shown, self._scenarios[task.key], self.was_running = kept, task.scenario, True
                return
        assert self.latest
        wait_briefly(self.latest)
        with self._changing:
            self.was_running = self.is_running
            if not self.was_running:
                self._keep_the_better_plan(self.latest)
            # A Stop that comes before the first plan leaves the earlier answer on show.
            is_an_answer = not self.was_running and (self.latest.stopped_at is None or self.shown is None)
            if is_an_answer or self.latest.has_a_plan_to_show:
                self.shown = self.latest

    def _keep_the_better_plan(self, job: Job) -> None:
        has_rivals, self._has_rivals = self._has_rivals, False
        if has_rivals and job.result and not job.error:
            better = self._history.best_for(self._scenarios[job.task.key], job.result)
            if better is not job.result:
                self.latest = Job.answered(job.task, better)
                self.latest.stopped_at = job.stopped_at

    def _replace(self, job: Job, scenario: Scenario) -> None:
        earlier, self.latest, self._has_rivals = self.latest, job, False
        kept = {key: own for key, own in self._scenarios.items() if self.shown and key == self.shown.task.key}
        self._scenarios = kept | {job.task.key: scenario}
        if earlier:
            shared_pool().release(earlier)
