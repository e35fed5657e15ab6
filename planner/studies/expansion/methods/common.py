"""What every method starts from and shares: the best plan and bound so far."""

import math
import threading
from collections.abc import Callable

from planner.core.result import OPTIMAL_GAP, relative_gap
from planner.core.run import Outcome, Run
from planner.studies.expansion.engine.annealer import Annealer, Found
from planner.studies.expansion.evaluate import evaluate
from planner.studies.expansion.methods.start import plan_or_conflict
from planner.studies.expansion.problem import NEVER, Plan, Problem
from planner.studies.expansion.travel import travel


class Job:
    def __init__(self, problem: Problem, run: Run, first_plan: Plan) -> None:
        self.problem, self.run = problem, run
        self.annealer = Annealer(problem, run, run.seed)
        self.best = Found(first_plan, self.annealer.objective(first_plan))
        self.bound = -math.inf if len(problem.candidates) else self.best.objective
        self._lock = threading.Lock()

    @property
    def is_proved(self) -> bool:
        return relative_gap(self.best.objective, min(self.bound, self.best.objective)) <= 0.9 * OPTIMAL_GAP

    def offer(self, found: Found | None) -> None:
        with self._lock:
            if found and found.objective < self.best.objective:
                self.best = found
            self.run.report(self.best.plan, self.bound)

    def offer_unscored(self, plan: Plan) -> None:
        verdict = evaluate(self.problem, plan)
        self.offer(None if verdict.broken_rules else Found(plan, verdict.objective))

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)
        self.offer(None)

    def outcome(self, iterations: int | None = None) -> Outcome[Plan]:
        plan = self.best.plan
        if self.problem.settings.operation == "final":
            plan = self.annealer.with_busiest_first(plan, travel(self.problem, plan.links < NEVER).link_trips)
        return Outcome(plan, self.bound, iterations=iterations)


def method(solve: Callable[[Job], Outcome[Plan]]) -> Callable[[Problem, Run], Outcome[Plan]]:
    """Runs `solve` only on scenarios that have a plan, and explains the others."""

    def checked(problem: Problem, run: Run) -> Outcome[Plan]:
        start = plan_or_conflict(problem, run)
        return start if start.plan is None else solve(Job(problem, run, start.plan))

    return checked
