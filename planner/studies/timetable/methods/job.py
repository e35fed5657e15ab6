"""What every method starts from and shares: the tables, and the best choices and bound so far."""

import numpy as np

from planner.core.geometry import Ints
from planner.core.graphs import pieces
from planner.core.solving.incumbent import Incumbent, methods_from
from planner.core.solving.run import Outcome, Run
from planner.studies.timetable.engine.costs import tabulate
from planner.studies.timetable.problem import Plan, Problem


class Job(Incumbent[Ints, Plan]):
    def __init__(self, problem: Problem, run: Run) -> None:
        self.costs = costs = tabulate(problem)
        size, bound = len(costs.own), costs.constant + costs.own.min(axis=1).sum() + costs.tables.min(axis=1).sum()
        super().__init__(run, costs.staying, costs.objective(costs.staying), float(bound))
        self.parts = pieces(size, costs.pairs)

    def plan(self) -> Plan:
        return self.costs.plan(self.best)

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
        with self.changing():
            if objective - self.objective < self.costs.trifles(self.best) - self.costs.trifles(chosen):
                self.best, self.objective = chosen, objective
        return objective


def _begin(problem: Problem, run: Run) -> Job | Outcome[Plan]:
    job = Job(problem, run)
    return job if len(job.best) else job.outcome()


method = methods_from(_begin)
