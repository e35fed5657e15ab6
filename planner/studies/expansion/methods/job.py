"""What every method starts from and shares: the best plan and bound so far."""

import math

from planner.core.geometry import Ints
from planner.core.solving.incumbent import Incumbent, methods_from
from planner.core.solving.run import Outcome, Run
from planner.studies.expansion.engine.annealer import Annealer, Found
from planner.studies.expansion.evaluate import evaluate
from planner.studies.expansion.methods.mending import mended
from planner.studies.expansion.methods.start import plan_or_conflict
from planner.studies.expansion.problem import NEVER, Plan, Problem
from planner.studies.expansion.travel import travel

_NOISE, _TIE = 1e-7, 1e-13  # Of all that a forecast's travel could gain.
_SETTLING_MOVES = 20_000


class Job(Incumbent[Plan, Plan]):
    def __init__(self, problem: Problem, run: Run, first_plan: Plan) -> None:
        self.problem, self.annealer = problem, Annealer(problem, run, run.seed)
        objective = self.annealer.objective(first_plan)
        super().__init__(run, first_plan, objective, -math.inf if len(problem.candidates) else objective)
        self.first_plan = first_plan
        self.favourites: Ints | None = None  # The links that a relaxation builds some of.
        if problem.logit:
            least = min(problem.least_price, 0) * problem.most_cost - self.annealer.potential
            self.bound, self.noise = max(self.bound, least), _NOISE * self.annealer.potential

    def plan(self) -> Plan:
        return self.best

    def offer(self, found: Found | None) -> None:
        """In a forecast, the cheaper of two equal plans stays."""
        if found and self.problem.logit:  # The search's own sum drifts, and leans to the cheaper plan.
            found = Found(found.plan, self.annealer.objective(found.plan))
        with self.changing():
            if found and self._is_better(found):
                self.best, self.objective = found

    def _is_better(self, found: Found) -> bool:
        if self.problem.logit and abs(found.objective - self.objective) <= _TIE * self.annealer.potential:
            return self.annealer.cost(found.plan) < self.annealer.cost(self.best)
        return found.objective < self.objective

    def offer_unscored(self, plan: Plan) -> None:
        verdict = evaluate(self.problem, plan)
        self.offer(None if verdict.broken_rules else Found(plan, verdict.objective))

    def outcome(self, iterations: int | None = None, *messages: str) -> Outcome[Plan]:
        if not self.problem.cost_weight:  # At a heat that only cost feels.
            heat = 0.3 * self.annealer.thrift * self.annealer.rules.link_price
            self.offer(self.annealer.round(self.best, _SETTLING_MOVES, heat))
        if self.problem.settings.operation == "final":
            trips = travel(self.problem, self.best.links < NEVER).link_trips
            self.best = self.annealer.with_busiest_first(self.best, trips)
        return super().outcome(iterations, *messages)


def _begin(problem: Problem, run: Run) -> Job | Outcome[Plan]:
    if plan := mended(problem, run):
        job = Job(problem, run, plan)
        run.report(plan)
        return job
    start = plan_or_conflict(problem, run)
    return start if start.plan is None else Job(problem, run, start.plan)


method = methods_from(_begin)
