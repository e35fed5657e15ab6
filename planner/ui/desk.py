"""One browser's work on one study: its scenario, its solves, and the answer on show."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, TypeVar

import streamlit as st

from planner import studies
from planner.core.faults import InputError
from planner.core.result import Result
from planner.core.run import Options
from planner.core.scenario import Scenario
from planner.core.study import Study
from planner.files import scenarios
from planner.workspace.examples import example
from planner.workspace.job import Job
from planner.workspace.jobs import shared_pool
from planner.workspace.tasks import Task

Value = TypeVar("Value")

# A solve that ends within this is drawn in the same pass, with no progress bar.
_PATIENCE_SECONDS = 0.8


@dataclass
class Desk:
    source: str  # The example's name.
    original: Scenario
    scenario: Scenario
    options: Options = field(default_factory=Options)
    edits: int = 0
    fault: InputError | None = None  # Why the last edit was refused.
    job: Job | None = None  # The latest solve.
    shown: Job | None = None  # The solve whose answer is on the page. It may be of an earlier scenario.
    showing: dict[str, Any] = field(default_factory=dict)  # What a page has open, such as a year. Never a decision.
    _asked_for: bool = False  # Whether the Solve button started the latest solve.
    _side_jobs: dict[str, tuple[object, list[Job]]] = field(default_factory=dict)
    _memory: dict[str, tuple[object, Any]] = field(default_factory=dict)

    @property
    def study(self) -> Study[Any, Any]:
        return studies.get(self.scenario.study)

    @property
    def task(self) -> Task:
        return Task(self.scenario, self.options)

    @property
    def is_current(self) -> bool:
        return self.shown is not None and self.shown.task.key == self.task.key

    @property
    def is_solving(self) -> bool:
        return self.job is not None and self.job.state != "done"

    @property
    def answer(self) -> tuple[Scenario, Result | None]:
        """The result on show, with the scenario that it answers."""
        return (self.shown.task.scenario, self.shown.result) if self.shown else (self.scenario, None)

    @property
    def budgets(self) -> list[float]:
        """Of the curve and the lever. They hold still while the budget moves within them."""
        curve = self.study.budget_curve
        assert curve
        for scenario in (self.scenario.replace(budget=self.original.settings["budget"]), self.scenario):
            span = self.remembered(f"budgets:{scenario is self.scenario}", scenario, partial(curve.budgets, scenario))
            if self.scenario.settings["budget"] <= span[-1]:
                break
        return span

    def change(self, changes: dict[str, Any]) -> None:
        self.edits += 1
        try:
            self.scenario, self.fault = self.scenario.replace(**changes), None
        except InputError as error:
            self.fault = error

    def mend(self, changes: dict[str, Any]) -> None:
        self.change(changes)
        self.solve()

    def change_options(self, **changes: Any) -> None:
        self.options = replace(self.options, **changes)

    def reset(self) -> None:
        self.scenario, self.options, self.fault = self.original, Options(), None
        self.edits += 1

    def solve(self, asked_for: bool = True) -> None:
        earlier, self.job, self._asked_for = self.job, shared_pool().submit(self.task), asked_for
        if earlier:
            shared_pool().release(earlier)

    def stop(self) -> None:
        if self.job:
            shared_pool().stop(self.job)
            self.job.wait(3)

    def catch_up(self) -> None:
        """Starts the solve that should just happen, and puts the newest answer on show."""
        task = self.task
        if self.job is None or self.job.task.key != task.key:
            kept = shared_pool().finished(task)
            if kept and self.is_solving and self._asked_for:
                self.shown = kept
                return
            if kept or self.job is None or self.study.methods[self.options.method].quick:
                self.solve(asked_for=False)
        assert self.job
        if self.job.state != "done":
            self.job.wait(max(0.0, _PATIENCE_SECONDS - self.job.age))
        if self.job.state == "done" or (self.job.result and self.job.result.has_plan):
            self.shown = self.job

    def side_jobs(self, purpose: str, key: object, tasks: Callable[[], Sequence[Task]], wait: bool) -> list[Job]:
        """Solves beside the main one, kept while `key` holds. Those that nobody waits for yield the cores."""
        earlier_key, earlier = self._side_jobs.get(purpose, (None, []))
        if key != earlier_key:
            self._side_jobs[purpose] = key, [shared_pool().submit(task, "now" if wait else "batch") for task in tasks()]
            for job in earlier:
                shared_pool().release(job)
        jobs = self._side_jobs[purpose][1]
        for job in jobs if wait else []:
            job.wait(max(0.0, _PATIENCE_SECONDS - job.age))
        return jobs

    def remembered(self, purpose: str, key: object, compute: Callable[[], Value]) -> Value:
        """Computed again only when `key` changes."""
        if purpose not in self._memory or self._memory[purpose][0] != key:
            self._memory[purpose] = key, compute()
        value: Value = self._memory[purpose][1]
        return value

    def open_point(self, scenario: Scenario, result: Result) -> None:
        """Shows a point of a curve, without solving it again."""
        self.scenario, self.fault, self.edits = scenario, None, self.edits + 1
        if self.job:
            shared_pool().release(self.job)
        self.job = self.shown = Job.answered(self.task, result)

    def close(self) -> None:
        for job in [self.job, *(job for _, jobs in self._side_jobs.values() for job in jobs)]:
            if job:
                shared_pool().release(job)


def examples_of(study: str) -> dict[str, str]:
    return {item.name: item.title for item in scenarios.examples() if item.study == study}


def open_desk(study: str) -> Desk:
    """The example in the address, or else the one that was open, or else the study's first."""
    names, key = examples_of(study), f"desk:{study}"
    desk: Desk | None = st.session_state.get(key)
    asked = st.query_params.get("example")
    if desk is None or (asked in names and asked != desk.source):
        if desk:
            desk.close()
        name = asked if asked in names else next(iter(names))
        desk = st.session_state[key] = Desk(name, example(name), example(name))
    return desk
