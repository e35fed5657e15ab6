"""Bounds the objective, and proves it in the end, by adding cuts on travel cost to the master model."""

import math
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from planner.core.geometry import Floats, Ints
from planner.core.solving.highs import Cuts, Relaxation
from planner.core.solving.result import OPTIMAL_GAP
from planner.studies.expansion.engine.cuts import Atlas, Pairs, cuts_at
from planner.studies.expansion.engine.data import demand_of
from planner.studies.expansion.methods.job import Job
from planner.studies.expansion.methods.master import Master
from planner.studies.expansion.problem import NEVER, Problem
from planner.studies.expansion.travel import rail_costs, travel

_MOST_GROUPS = 1200  # For one block. Several slow the solver more, and get far fewer.
_SMALL_MODEL = 300  # Links times periods.
_LARGEST_COST = 1e12  # In usual links. Past it, HiGHS can no longer weigh building against travel.
_PAIRS_IN_A_CALL = 300


def tighten(job: Job) -> None:
    """With ever more blocks, until the plan is proved best or time is up."""
    problem = job.problem
    is_small, is_final = len(problem.candidates) * problem.last <= _SMALL_MODEL, problem.settings.operation == "final"
    counts = [count for count in (() if is_small else (1,) if is_final else (3, 6)) if count < problem.last]
    for count in [*counts, problem.last]:
        if not (job.is_proved or job.run.expired):
            benders = _Benders(job, _block_ends(job, count))
            if benders.costs.max(initial=0) > _LARGEST_COST:
                return
            cuts = benders.relax()
            # With few blocks, more of them raise the bound faster than whole links do.
            if count not in counts[:-1]:
                benders.branch(cuts)


def _block_ends(job: Job, count: int) -> Ints:
    """Each further block ends where the bound, judged on the best plan, gains most by it."""
    problem, ends = job.problem, [job.problem.last]
    periods = np.arange(problem.last + 1)
    if 1 < count < problem.last:
        costs = np.array([travel(problem, job.best.links <= period).cost for period in periods])

        def counted(extra: int) -> float:
            tried = np.sort([*ends, extra])
            return float(problem.calendar.travel_weights @ costs[tried[np.searchsorted(tried, periods)]])

        while len(ends) < count:
            ends.append(max((end for end in range(1, problem.last) if end not in ends), key=counted))
    return np.sort(ends) if len(ends) == count else periods[1:]


def _pairs_that_can_gain(problem: Problem, most_groups: int) -> tuple[Pairs, Floats, float]:
    """Also the least km between cities, and the cost of all travel today."""
    settings, trips = problem.settings, problem.trips
    by_rail, least_km, _ = rail_costs(problem, problem.is_usable)
    today = np.minimum(rail_costs(problem, problem.links.existing)[0], settings.unserved_rate * problem.straight_km)
    if settings.first_rate == settings.last_rate:
        trips = np.triu(trips + trips.T)
    gains = trips * np.maximum(today - by_rail, 0)
    ends = np.argwhere(gains > 1e-12 * trips * today)
    # The pairs with most to gain get a cut each. The others share one with neighbours in the list of their origin.
    is_light = np.argsort(np.argsort(-gains[tuple(ends.T)])) >= most_groups // 2
    ends, light = ends[np.argsort(is_light, kind="stable")], int(is_light.sum())
    heavy = len(ends) - light
    groups = np.append(np.arange(heavy), heavy + np.arange(light) * min(light, most_groups // 2) // max(light, 1))
    at = tuple(ends.T)
    return Pairs(ends, trips[at], today[at], by_rail[at], groups), least_km, float((trips * today).sum())


class _Benders:
    def __init__(self, job: Job, block_ends: Ints) -> None:
        problem = job.problem
        self.job, self.master, self.demand = job, Master(problem, block_ends), demand_of(problem)
        # Travel within a block costs at least what it does at the block's end.
        weights = np.bincount(self.master.block_of, problem.calendar.travel_weights)
        self.links, weights = self.master.links[weights > 0], weights[weights > 0]
        self.pairs, least_km, today = _pairs_that_can_gain(problem, max(_MOST_GROUPS // len(weights) ** 2, 60))
        between = np.where(
            problem.is_usable[problem.link_between] & (problem.link_between >= 0), problem.link_between, -1
        )
        self.atlas = Atlas(between, problem.km, np.ascontiguousarray(least_km))
        # A variable is the share of its group's greatest gain that is still missed.
        self.least = np.bincount(self.pairs.groups, self.pairs.trips * self.pairs.least)
        self.gains = np.bincount(self.pairs.groups, self.pairs.trips * (self.pairs.today - self.pairs.least))
        self.costs = np.outer(weights, self.gains) / self.master.unit
        self.missed = self.master.model.variables(self.costs.shape, 0, math.inf, self.costs)
        self.constant = float(weights.sum() * (today - self.gains.sum()))
        self.plan_so_far = 1.0 * (job.best.links < NEVER)

    def relax(self) -> Cuts:
        """Cuts with links partly open. They are taken between the relaxation's answer and a steadier point."""
        job, problem = self.job, self.job.problem
        relaxation = Relaxation(self.master.model, job.run)
        steady = np.tile(0.5 * self.plan_so_far + 0.05, (len(self.links), 1))
        bounds = [-math.inf] * 3
        while not job.is_proved and (solution := relaxation.solve()).values is not None:
            bounds.append(self._raise_bound(solution.bound))
            relaxation.drop_idle_cuts()
            opened, small = solution.values[self.links], 0.02 * max(job.objective - bounds[-1], 0.0)
            has_stalled = bounds[-1] - bounds[-4] < small
            steady = opened if has_stalled else 0.5 * (steady + opened)
            cuts, missing = self._cuts(np.where(problem.links.existing, 2.0, steady), solution.values)
            if job.run.expired or (
                has_stalled and (missing <= small or bounds[-1] - bounds[-min(8, len(bounds))] < small)
            ):
                break
            relaxation.add(cuts)
        return relaxation.cuts

    def branch(self, cuts: Cuts) -> None:
        """Solves the master in whole links again and again, each time cutting off its answer."""
        job, master = self.job, self.master
        while not (job.is_proved or job.run.expired):
            master.model.add_cuts(cuts)
            cutoff = (job.objective * (1 - 0.5 * OPTIMAL_GAP) - self.constant) / master.unit
            solution = master.model.solve(job.run, 1e-6, cutoff)
            self._raise_bound(solution.bound)
            if solution.values is None:
                return
            if master.is_exact:
                job.offer_unscored(master.plan(solution.values))
            opened = solution.values[self.links].round() * (1 + job.problem.links.existing)
            cuts, missing = self._cuts(opened, solution.values)
            if missing <= 0.1 * OPTIMAL_GAP * job.objective:
                return

    def _raise_bound(self, of_model: float) -> float:
        bound = self.constant + self.master.unit * of_model
        self.job.raise_bound(bound)
        return bound

    def _cuts(self, opened: Floats, values: Floats) -> tuple[Cuts, float]:
        """Those of the cuts at `opened` that the master's values break, and the money by which they do."""
        blocks, lowers, missing = [sparse.csr_array((0, len(values)))], [np.zeros(0)], 0.0
        for block, links in enumerate(self.links):
            for groups, levels, savings in self._cuts_of_block(opened[block]):
                short = levels - savings @ values[links] - values[self.missed[block, groups]]
                broken = np.flatnonzero(short > 1e-6)
                missing += self.master.unit * float(self.costs[block, groups[broken]] @ short[broken])
                rows, columns = np.nonzero(savings[broken])
                entries = np.append(savings[broken][rows, columns], np.ones(len(broken)))
                where = (
                    np.append(rows, np.arange(len(broken))),
                    np.append(links[columns], self.missed[block, groups[broken]]),
                )
                blocks.append(sparse.csr_array((entries, where), (len(broken), len(values))))
                lowers.append(levels[broken])
        return Cuts(sparse.vstack(blocks, "csr"), np.concatenate(lowers)), missing

    def _cuts_of_block(self, opened: Floats) -> Iterator[tuple[Ints, Floats, Floats]]:
        all_groups = self.pairs.groups
        starts = np.unique(np.searchsorted(all_groups, all_groups[::_PAIRS_IN_A_CALL])).tolist()
        for start, end in zip(starts, [*starts[1:], len(all_groups)], strict=False):
            if self.job.run.expired:
                return
            groups = np.arange(all_groups[start], all_groups[end - 1] + 1)
            levels, savings = -self.least[groups].astype(float), np.zeros((len(groups), len(opened)))
            cuts_at(
                self.atlas, self.demand, Pairs._make(part[start:end] for part in self.pairs), opened, levels, savings
            )
            levels, savings = levels / self.gains[groups], savings / self.gains[groups, None]
            # Tiny savings would only slow the solver. They are granted outright, which keeps the cut valid.
            is_granted = (savings < 1e-6) | self.job.problem.links.existing
            yield groups, levels - (savings * is_granted).sum(axis=1), savings * ~is_granted
