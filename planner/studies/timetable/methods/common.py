"""What every method starts from and shares: the tables, and the best choices and bound so far."""

import threading
from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from planner.core.geometry import Ints
from planner.core.result import OPTIMAL_GAP, relative_gap
from planner.core.run import Outcome, Run
from planner.studies.timetable.methods.costs import tabulate
from planner.studies.timetable.problem import Plan, Problem


class Job:
    def __init__(self, problem: Problem, run: Run) -> None:
        self.run, self.costs = run, tabulate(problem)
        costs, size = self.costs, len(self.costs.own)
        self.best, self.objective = costs.staying, costs.objective(costs.staying)
        self.bound = costs.constant + float(costs.own.min(axis=1).sum() + costs.tables.min(axis=1).sum())
        graph = sparse.coo_array((np.ones(len(costs.pairs)), costs.pairs.T), (size, size))
        self.parts: Ints = csgraph.connected_components(graph, directed=False)[1] if size else np.zeros(0, np.int64)
        self._lock = threading.Lock()

    @property
    def is_proved(self) -> bool:
        return relative_gap(self.objective, min(self.bound, self.objective)) <= 0.9 * OPTIMAL_GAP

    def _slid(self, chosen: Ints) -> Ints:
        """Each connected part moved as a whole to where it costs least. No move of one group could do that."""
        own, choices = self.costs.graph.own, self.costs.choices
        slid = chosen[:, None] + np.arange(1 - choices, choices)
        each = np.where((slid >= 0) & (slid < choices), np.take_along_axis(own, slid.clip(0, choices - 1), 1), np.inf)
        totals = np.zeros((len(chosen), slid.shape[1]))
        np.add.at(totals, self.parts, each)
        return slid[np.arange(len(chosen)), totals.argmin(axis=1)[self.parts]]

    def offer(self, chosen: Ints) -> float:
        """Returns its objective."""
        chosen = self._slid(chosen)
        objective = self.costs.objective(chosen)
        with self._lock:
            if objective - self.objective < self.costs.trifles(self.best) - self.costs.trifles(chosen):
                self.best, self.objective = chosen, objective
            self.run.report(self.costs.plan(self.best), self.bound)
        return objective

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)

    def outcome(self, iterations: int | None = None, *messages: str) -> Outcome[Plan]:
        return Outcome(self.costs.plan(self.best), self.bound, iterations=iterations, messages=messages)


def method(solve: Callable[[Job], Outcome[Plan]]) -> Callable[[Problem, Run], Outcome[Plan]]:
    """Runs `solve` only where something can move."""

    def checked(problem: Problem, run: Run) -> Outcome[Plan]:
        job = Job(problem, run)
        return solve(job) if len(job.best) else job.outcome()

    return checked
