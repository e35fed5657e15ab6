"""What any one network can gain for its cost, whatever its year. That bounds each period."""

from typing import NamedTuple

import numpy as np

from planner.core.geometry import Floats, Ints
from planner.core.solving.benders import Benders, Settled, near
from planner.core.solving.gated_travel import Travel
from planner.core.solving.highs import Model
from planner.core.solving.run import Run
from planner.studies.expansion.methods.job import Job
from planner.studies.expansion.methods.riding import affordable
from planner.studies.expansion.problem import Plan, Problem

_GROUPS, _MOST_TANGENTS = 300, 3
_CLOSE_ENOUGH = 0.01  # Of what a network gains.


class Ceiling(NamedTuple):
    """One period's travel gains at most the level, plus these for each candidate and each new station that stands.

    It also gains at most the tangent's level, plus the slope times the cost of all that stands.
    """

    level: float
    links: Floats
    stations: Floats
    tangent_level: float
    slope: float
    is_for_all_periods: bool = True  # Otherwise it holds only for the last.


def unit_of(problem: Problem) -> float:
    """Money is counted in usual new links, each with a station."""
    return float(problem.links.cost[problem.candidates].mean() + problem.stations.cost.mean()) or 1.0


def tangent_at(settled: Settled, cost: Ints, unit: float, most: float) -> tuple[float, float]:
    """Its level and its slope, where the variable `cost` was limited to `most`."""
    slope = max(-float(settled.reduced_costs[cost[0]]) / unit, 0.0)
    return -settled.bound - slope * most, slope


class Network:
    def __init__(self, problem: Problem, prices: tuple[Floats, Floats] | None = None) -> None:
        self.model = model = Model()
        new, stations, ends = problem.candidates, problem.stations, problem.ends[problem.candidates].T
        self.unit = unit_of(problem)
        self._costs = np.append(problem.links.cost[new], stations.cost * ~stations.existing)
        self._prices = np.concatenate(prices) if prices else np.zeros(len(self._costs))
        self._is_old = np.append(np.zeros(len(new), bool), stations.existing)
        self.links = model.variables(len(new), 0, affordable(problem), self._prices[: len(new)] / self.unit)
        self.stations = model.variables(len(problem.ids), stations.existing, 1, self._prices[len(new) :] / self.unit)
        self.cost, row = model.variables(1), model.rows(1, upper=0)
        model.require((1, self.stations[ends]), (-1, self.links), lower=0)
        model.add(row, (-1, self.cost))
        model.add(row, (problem.links.cost[new] / self.unit, self.links))
        model.add(row, (stations.cost * ~stations.existing / self.unit, self.stations))

    def ceiling(self, settled: Settled) -> Ceiling:
        """From the reduced costs, which say how fast the relaxation's value must rise away from its answer."""
        works, cost = np.append(self.links, self.stations), self.cost[0]
        rises, at = settled.reduced_costs[works] * ~self._is_old, settled.values[works]
        steepness = max(-float(settled.reduced_costs[cost]), 0.0)
        each = self._prices - rises + steepness / self.unit * self._costs
        level = -settled.bound + rises @ at - steepness * settled.values[cost]
        slope = steepness / self.unit + self._prices @ at / (self._costs @ at or 1)
        beyond = np.maximum(each - slope * self._costs, 0).sum()
        links, stations = np.split(each, [len(self.links)])
        return Ceiling(float(level), links, stations, float(level + beyond), float(slope))


def _cost_by(problem: Problem, plan: Plan, period: int) -> float:
    both = (problem.stations, problem.links)
    return sum(
        float(works.cost[(opens > 0) & (opens <= period)].sum()) for works, opens in zip(both, plan, strict=True)
    )


def tangents(job: Job, travel: Travel, run: Run) -> list[tuple[float, float]]:
    """For each, a period's travel gains at most the first figure, plus the second times the cost of what stands.

    They touch at some of the costs that the best plan passes through.
    """
    problem, plan, found = job.problem, job.best, []
    costs = np.array([_cost_by(problem, plan, period) for period in range(problem.last + 1)])
    on_the_way = np.flatnonzero((costs > 0) & (costs < 0.9 * costs[-1]) & (problem.calendar.travel_weights > 0))
    if not len(on_the_way):
        return []
    periods = on_the_way[((np.arange(_MOST_TANGENTS) + 0.25) * len(on_the_way) / _MOST_TANGENTS).astype(int)]
    periods = periods[np.unique(costs[periods], return_index=True)[1]]
    network = Network(problem)
    benders = Benders(
        *(job, run, network.model, travel, network.links[None]),
        weights=np.ones(1),
        most_groups=_GROUPS,
        unit=network.unit,
    )
    for done, period in enumerate(periods.tolist() if benders.is_countable else []):
        benders.relaxation.limit(network.cost, 0, costs[period] / network.unit)
        start, own = near(plan.links[problem.candidates] <= period), run.part(1 / (len(periods) - done))
        if settled := benders.settle(start, lambda bound: _CLOSE_ENOUGH * abs(bound), own):
            found.append(tangent_at(settled, network.cost, network.unit, costs[period]))
    return found
