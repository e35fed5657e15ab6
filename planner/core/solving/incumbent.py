"""The best plan and the best bound so far, which the threads of one solve share."""

import math
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Generic, TypeVar

from planner.core.solving.result import OPTIMAL_GAP, relative_gap
from planner.core.solving.run import Outcome, Run

Best = TypeVar("Best")  # A plan as the methods hold it.
Plan = TypeVar("Plan")  # And as the scorer takes it.
Problem = TypeVar("Problem")
Job = TypeVar("Job")


class Incumbent(ABC, Generic[Best, Plan]):
    """Of a problem to minimise. Until there is a plan, the objective is infinite."""

    def __init__(self, run: Run, best: Best, objective: float, bound: float) -> None:
        self.run, self.best, self.objective, self.bound = run, best, objective, bound
        self.noise = 0.0  # Less than this is rounding. Against an objective of 0, no share can say so.
        self._lock = threading.Lock()

    @abstractmethod
    def plan(self) -> Plan | None: ...

    @property
    def _bound(self) -> float:
        return max(self.bound, self.objective) if self.bound >= self.objective - self.noise else self.bound

    def cutoff(self, share_of_gap: float) -> float:
        """Only a plan below this is worth looking for."""
        return self.objective - max(share_of_gap * OPTIMAL_GAP * abs(self.objective), 0.5 * self.noise)

    @property
    def is_proved(self) -> bool:
        """With a margin, since the scorer's sums differ a little from the methods'."""
        if self.objective == math.inf:
            return self.bound == math.inf
        return relative_gap(self.objective, min(self._bound, self.objective)) <= 0.9 * OPTIMAL_GAP

    @contextmanager
    def changing(self) -> Iterator[None]:
        """One thread at a time. Whoever waits for the solve then hears how it stands."""
        with self._lock:
            yield
            if self.run.on_plan and (plan := self.plan()) is not None:
                self.run.report(plan, min(self._bound, self.objective))

    def raise_bound(self, bound: float) -> None:
        if bound > self.bound:
            with self.changing():
                self.bound = max(self.bound, bound)

    def outcome(self, iterations: int | None = None, *messages: str) -> Outcome[Plan]:
        return Outcome(self.plan(), self._bound, iterations=iterations, messages=messages)


def methods_from(
    begin: Callable[[Problem, Run], Job | Outcome[Any]],
) -> Callable[[Callable[[Job], Outcome[Any]]], Callable[[Problem, Run], Outcome[Any]]]:
    """A decorator for a study's methods. `begin` gives what they work on, or an outcome if there is nothing to do."""

    def method(solve: Callable[[Job], Outcome[Any]]) -> Callable[[Problem, Run], Outcome[Any]]:
        def begun(problem: Problem, run: Run) -> Outcome[Any]:
            job = begin(problem, run)
            return job if isinstance(job, Outcome) else solve(job)

        return begun

    return method
