"""What every method starts from: the possible numbers of stations, and the best plan so far."""

import functools
import math

from planner.core.scenario.faults import Fault, InputError
from planner.core.solving.incumbent import methods_from
from planner.core.solving.run import TOLERANCE, Outcome, Run
from planner.studies.stations.engine.placer import Placer
from planner.studies.stations.explain.cheapest import cheapest
from planner.studies.stations.explain.conflicts import explain
from planner.studies.stations.problem import Plan, Problem

MOST_PROVABLE = 2
_MOST_STATIONS = 100


class Job:
    def __init__(self, problem: Problem, run: Run, placer: Placer) -> None:
        self.problem, self.run, self.placer = problem, run, placer
        self._budget = problem.settings.budget + TOLERANCE
        self._cheapest = functools.cache(lambda count: cheapest(problem, placer.lines, count, self._budget))
        asked = problem.settings.new_stations
        self.fewest = len(problem.pins) if asked is None else asked
        self.plan: Plan = self._cheapest(self.fewest).plan or ()
        self.loss = placer.loss(self.plan)
        self.messages: list[str] = []

    def allows(self, count: int) -> bool:
        """False only if it is proved that no plan has so many stations."""
        if self.problem.settings.new_stations is not None or count <= self.fewest:
            return count == self.fewest
        if count > _MOST_STATIONS or self.problem.cost(count, 0.0) > self._budget:
            return False
        return self._cheapest(count).least_cost <= self._budget

    def cheapest_plan(self, count: int) -> Plan | None:
        found = self._cheapest(count)
        return found.plan if found.cost <= self._budget else None

    def offer(self, plan: Plan | None, bound: float = -math.inf) -> None:
        """Keeps the plan if it is the best so far. More stations must earn their place."""
        if plan is not None and plan != self.plan:
            loss = self.placer.loss(plan)
            margin = 1e-9 * abs(loss) * (len(plan) - len(self.plan))
            if loss < self.loss - margin:
                self.plan, self.loss = plan, loss
        self.run.report(self.plan, self._objective_bound(bound))

    def small_counts(self, method: str) -> list[int]:
        """The numbers of stations to try, for a method that places only one or two."""
        if self.fewest > MOST_PROVABLE:
            problem = f"the method {method} places one or two new stations, not {self.fewest}"
            raise InputError(Fault(problem, "Use auto, search or greedy, or ask for fewer"))
        if self.allows(MOST_PROVABLE + 1):
            self.messages.append(
                f"The budget may buy more than two stations, but {method} tries no more. Use auto to try them."
            )
        return [count for count in range(1, MOST_PROVABLE + 1) if self.allows(count)]

    def outcome(self, bound: float = -math.inf, iterations: int | None = None) -> Outcome[Plan]:
        """`bound` is on the loss of all plans of one or two stations."""
        return Outcome(self.plan, self._objective_bound(bound), iterations=iterations, messages=self.messages)

    def _objective_bound(self, bound: float) -> float | None:
        if not self.allows(self.fewest + 1) and self.fewest == 0:
            bound = self.loss
        if bound == -math.inf or self.allows(max(MOST_PROVABLE + 1, self.fewest)):
            return None
        return self.problem.sign * min(bound, self.loss)


def _begin(problem: Problem, run: Run) -> Job | Outcome[Plan]:
    placer = Placer(problem, run)
    return explain(problem, placer.lines) or Job(problem, run, placer)


method = methods_from(_begin)
