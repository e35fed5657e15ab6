"""What every method starts from and shares: the best plan and bound so far."""

import threading
from collections.abc import Callable

from planner.core.result import OPTIMAL_GAP, relative_gap
from planner.core.run import Outcome, Run
from planner.studies.metro.conflicts import plan_or_conflict
from planner.studies.metro.evaluate import objective_of
from planner.studies.metro.lines import grouped
from planner.studies.metro.pairs import pairs_of
from planner.studies.metro.problem import Plan, Problem
from planner.studies.metro.rules import broken_rules


class Job:
    def __init__(self, problem: Problem, run: Run, start: Plan) -> None:
        self.problem, self.run, self.start, self.pairs = problem, run, start, pairs_of(problem)
        self.best, self.objective = start, objective_of(problem, start)
        self.bound = self.pairs.with_all_won if len(problem.candidates) else self.objective
        self._lock = threading.Lock()

    @property
    def is_proved(self) -> bool:
        return relative_gap(self.objective, min(self.bound, self.objective)) <= 0.9 * OPTIMAL_GAP

    def offer(self, plan: Plan) -> float:
        """Returns its objective. Of two equal plans, the cheaper stays."""
        objective = objective_of(self.problem, plan)
        with self._lock:
            is_equal = abs(objective - self.objective) <= 1e-12 * self.pairs.with_none_won
            is_cheaper = self.problem.cost(plan.built) < self.problem.cost(self.best.built)
            if (is_cheaper if is_equal else objective < self.objective) and not any(broken_rules(self.problem, plan)):
                self.best = grouped(self.problem, plan, afresh=not self.problem.settings.transfer_penalty)
                self.objective = objective_of(self.problem, self.best)
            self.run.report(self.best, self.bound)
        return objective

    def raise_bound(self, bound: float) -> None:
        with self._lock:
            self.bound = max(self.bound, bound)
            self.run.report(self.best, self.bound)

    def outcome(self, iterations: int | None = None, *messages: str) -> Outcome[Plan]:
        return Outcome(self.best, self.bound, iterations=iterations, messages=messages)


def method(solve: Callable[[Job], Outcome[Plan]]) -> Callable[[Problem, Run], Outcome[Plan]]:
    """Runs `solve` only on scenarios that have a plan and a choice, and explains the others."""

    def checked(problem: Problem, run: Run) -> Outcome[Plan]:
        start = plan_or_conflict(problem, run)
        if start.plan is None:
            return start
        job = Job(problem, run, start.plan)
        return solve(job) if len(problem.candidates) else job.outcome()

    return checked
