"""What every method starts from and shares: the best solution and bound so far."""

import math
from typing import Any, Protocol

import numpy as np

from planner.core.geometry import Floats, Ints
from planner.core.scenario.tables import Tables
from planner.core.solving.incumbent import Incumbent, methods_from
from planner.core.solving.run import Outcome, Run
from planner.studies.freight.engine.network import Network, Path, Solution


class Posed(Protocol):
    """Either study's problem."""

    @property
    def network(self) -> Network: ...

    def plan_of(self, solution: Solution) -> Any: ...

    def vehicles_in(self, tables: Tables) -> Ints:
        """Of a plan for an earlier scenario, on the services that this one has too."""

    def conflict(self, run: Run, is_proved: bool) -> Outcome[Any] | None:
        """Why there is no plan. Unless that `is_proved`, only what is plain at once."""


class Job(Incumbent[Solution | None, Any]):
    def __init__(self, problem: Posed, run: Run) -> None:
        self.problem, self.network, loads = problem, problem.network, problem.network.loads
        least = np.minimum(self.network.to_goal[np.arange(len(loads.amount)), loads.origin], loads.direct)
        super().__init__(run, None, math.inf, float(loads.amount @ least))
        self.relaxed: Floats = np.zeros(len(self.network.services.cost))  # The vehicles of the linear model.
        self.pool: list[Path] = []  # Its paths.

    def plan(self) -> Any:
        return self.problem.plan_of(self.best) if self.best else None

    def offer(self, solution: Solution | None) -> float:
        """Returns its cost."""
        cost = self.network.cost(solution) if solution else math.inf
        with self.changing():
            if cost < self.objective:
                self.best, self.objective = solution, cost
        return cost

    def outcome(self, iterations: int | None = None, *messages: str) -> Outcome[Any]:
        conflict = self.problem.conflict(self.run, is_proved=True) if self.is_proved and not self.best else None
        return conflict or super().outcome(iterations, *messages)


def _begin(problem: Posed, run: Run) -> Job | Outcome[Any]:
    return problem.conflict(run, is_proved=False) or Job(problem, run)


method = methods_from(_begin)
