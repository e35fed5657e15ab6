"""Laying the courses builds the whole problem, which the solve that follows then takes over."""

import threading

from planner.core.scenario.scenario import Scenario
from planner.studies.expansion import problem
from planner.studies.expansion.ground.kept import Progress

_own = threading.local()


def _waiting_for(scenario: Scenario) -> problem.Problem | None:
    waiting: problem.Problem | None = vars(_own).pop("problem", None)
    return waiting if waiting and waiting.scenario == scenario else None


def prepare(scenario: Scenario, on_progress: Progress | None) -> None:
    _own.problem = _waiting_for(scenario) or problem.build(scenario, on_progress)


def build(scenario: Scenario) -> problem.Problem:
    return _waiting_for(scenario) or problem.build(scenario)
