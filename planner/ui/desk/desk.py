"""What a study's page works on: a draft, its solves, and what the page has open."""

from typing import Any

from planner import studies
from planner.core.scenario.scenario import Scenario
from planner.core.solving.result import Result
from planner.core.solving.study import Study
from planner.running.pool import shared_pool
from planner.running.warming import first_page_is_drawn
from planner.store.workspace import Work
from planner.ui.desk.draft import Draft
from planner.ui.desk.main_solve import MainSolve
from planner.ui.desk.side_solves import SideSolves
from planner.ui.widgets.memory import Memory

_LONGER = 3


class Desk:
    def __init__(self, source: str, opened: Work, edited: Work | None = None) -> None:
        self.draft, self.main, self.beside = Draft(source, opened), MainSolve(), SideSolves()
        self.remembered = Memory().remembered
        self.showing: dict[str, Any] = {}  # What a page has open, such as a year. Never a decision.
        self.take_up(edited or opened)

    @property
    def scenario(self) -> Scenario:
        return self.draft.scenario

    @property
    def study(self) -> Study[Any, Any]:
        return studies.get(self.scenario.study)

    @property
    def is_current(self) -> bool:
        return self.main.answers(self.draft.task)

    @property
    def answer(self) -> tuple[Scenario, Result | None]:
        """The result on show, with the scenario that it answers."""
        return self.main.on_show(self.draft.task)

    @property
    def work(self) -> Work:
        """What is worth keeping."""
        job = self.main.shown if self.is_current else None
        if job is None or job.state != "done" or job.error:
            return Work(self.scenario, self.draft.options)
        return Work(self.scenario, self.draft.options, job.result, was_stopped=job.stopped_at is not None)

    def take_up(self, work: Work) -> None:
        """Shows it, with its result if it has one."""
        self.draft.become(work)
        if work.result:
            self.main.adopt(self.draft.task, work.result, work.was_stopped)

    def reset(self) -> None:
        self.take_up(self.draft.opened)

    def catch_up(self) -> None:
        self.main.catch_up(self.draft.task)

    def get_ready(self) -> None:
        """For the next lever, once the answer no longer needs the compiler."""
        if self.answer[1]:
            first_page_is_drawn.set()
            shared_pool().expect(self.draft.task)

    def solve(self) -> None:
        self.main.start(self.draft.task)

    def mend(self, changes: dict[str, Any]) -> None:
        self.draft.change(changes)
        self.solve()

    def search_longer(self) -> None:
        self.draft.change_options(time_limit=_LONGER * (self.draft.options.time_limit or self.study.time_limit))
        self.solve()
