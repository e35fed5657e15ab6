"""What every method starts from and shares: the best solution and bound so far."""

import math
import threading
from collections.abc import Callable
from typing import Any, Protocol

import numpy as np

from planner.core.geometry import Floats
from planner.core.result import OPTIMAL_GAP, relative_gap
from planner.core.run import Outcome, Run
from planner.studies.freight.engine.network import Network, Path, Solution


class Posed(Protocol):
    """Either study's problem."""

    @property
    def network(self) -> Network: ...

    def plan_of(self, solution: Solution) -> Any: ...

    def conflict(self, run: Run, is_proved: bool) -> Outcome[Any] | None:
        """Why there is no plan. Unless that `is_proved`, only what is plain at once."""


class Job:
    def __init__(self, problem: Posed, run: Run) -> None:
        self.problem, self.network, self.run = problem, problem.network, run
        loads, self._lock = self.network.loads, threading.Lock()
        self.best: Solution | None = None
        self.objective = math.inf
        self.bound = float(
            loads.amount @ np.minimum(self.network.to_goal[np.arange(len(loads.amount)), loads.origin], loads.direct)
        )
        self.relaxed: Floats = np.zeros(len(self.network.services.cost))  # The vehicles of the linear model.
        self.pool: list[Path] = []  # Its paths.

    @property
    def is_proved(self) -> bool:
        if self.best is None:
            return self.bound == math.inf
        return relative_gap(self.objective, min(self.bound, self.objective)) <= 0.9 * OPTIMAL_GAP

    def offer(self, solution: Solution | None) -> float:
        """Returns its cost."""
        cost = self.network.cost(solution) if solution else math.inf
        with self._lock:
            if solution and cost < self.objective:
                self.best, self.objective = solution, cost
            if self.best and self.run.on_plan:
                self.run.report(self.problem.plan_of(self.best), min(self.bound, self.objective))
        return cost

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)

    def outcome(self, iterations: int | None = None, *messages: str) -> Outcome[Any]:
        if self.best:
            return Outcome(self.problem.plan_of(self.best), self.bound, iterations=iterations, messages=messages)
        return (self.is_proved and self.problem.conflict(self.run, is_proved=True)) or Outcome(iterations=iterations)


def method(solve: Callable[[Job], Outcome[Any]]) -> Callable[[Posed, Run], Outcome[Any]]:
    def checked(problem: Posed, run: Run) -> Outcome[Any]:
        return problem.conflict(run, is_proved=False) or solve(Job(problem, run))

    return checked
