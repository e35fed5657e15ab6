"""A scenario and its solver options as the analyst edits them."""

from dataclasses import replace
from functools import partial
from typing import Any

from planner import studies
from planner.core.scenario.faults import InputError
from planner.core.scenario.scenario import Scenario, renamed
from planner.running.task import Task
from planner.store.workspace import Work
from planner.ui.widgets.memory import shared


class Draft:
    def __init__(self, source: str, opened: Work) -> None:
        self.source, self.opened = source, opened
        self.scenario, self.options = opened.scenario, opened.options
        self.edits = 0
        self.fault: InputError | None = None  # Why the last edit was refused.

    @property
    def original(self) -> Scenario:
        return self.opened.scenario

    @property
    def task(self) -> Task:
        return Task(self.scenario, self.options)

    @property
    def is_edited(self) -> bool:
        return (self.scenario, self.options) != (self.original, self.opened.options)

    @property
    def budgets(self) -> list[float]:
        """Of the curve and the lever. They hold still while the budget moves within them."""
        curve = studies.get(self.scenario.study).budget_curve
        assert curve
        for scenario in (self.scenario.replace(budget=self.original.settings["budget"]), self.scenario):
            span = shared("budgets", scenario, partial(curve.budgets, scenario))
            if self.scenario.settings["budget"] <= span[-1]:
                break
        return span

    def become(self, work: Work) -> None:
        self.scenario, self.options, self.fault = work.scenario, work.options, None
        self.edits += 1

    def change(self, changes: dict[str, Any]) -> None:
        self.edits += 1
        try:
            self.scenario, self.fault = self.scenario.replace(**changes), None
        except InputError as error:
            self.fault = error

    def change_options(self, **changes: Any) -> None:
        self.options = replace(self.options, **changes)

    def rename(self, name: str) -> None:
        self.opened = replace(self.opened, scenario=renamed(self.original, name))
        self.scenario = renamed(self.scenario, name)
