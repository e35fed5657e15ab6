"""What every method starts from and shares: the best plan and bound so far."""

import math

from planner.core.solving.incumbent import Incumbent, methods_from
from planner.core.solving.run import Outcome, Run
from planner.studies.expansion.engine.annealer import Annealer, Found
from planner.studies.expansion.evaluate import evaluate
from planner.studies.expansion.methods.start import plan_or_conflict
from planner.studies.expansion.problem import NEVER, Plan, Problem
from planner.studies.expansion.travel import travel


class Job(Incumbent[Plan, Plan]):
    def __init__(self, problem: Problem, run: Run, first_plan: Plan) -> None:
        self.problem, self.annealer = problem, Annealer(problem, run, run.seed)
        objective = self.annealer.objective(first_plan)
        super().__init__(run, first_plan, objective, -math.inf if len(problem.candidates) else objective)

    def plan(self) -> Plan:
        return self.best

    def offer(self, found: Found | None) -> None:
        with self.changing():
            if found and found.objective < self.objective:
                self.best, self.objective = found

    def offer_unscored(self, plan: Plan) -> None:
        verdict = evaluate(self.problem, plan)
        self.offer(None if verdict.broken_rules else Found(plan, verdict.objective))

    def outcome(self, iterations: int | None = None, *messages: str) -> Outcome[Plan]:
        if self.problem.settings.operation == "final":
            trips = travel(self.problem, self.best.links < NEVER).link_trips
            self.best = self.annealer.with_busiest_first(self.best, trips)
        return super().outcome(iterations, *messages)


def _begin(problem: Problem, run: Run) -> Job | Outcome[Plan]:
    start = plan_or_conflict(problem, run)
    return start if start.plan is None else Job(problem, run, start.plan)


method = methods_from(_begin)
