"""A bound that routes no trip, and so is quick at any size. A pair gains all it can once both cities have a station."""

from dataclasses import dataclass, field

import numpy as np

from planner.core.geometry import Flags, Floats, Ints
from planner.core.solving.benders import Benders, Settled, near
from planner.core.solving.compiled_cuts import Pairs
from planner.core.solving.gated_travel import Travel
from planner.core.solving.highs import Model
from planner.core.solving.run import Run
from planner.studies.expansion.methods.job import Job
from planner.studies.expansion.methods.joining import JoiningTree
from planner.studies.expansion.methods.one_network import Ceiling, tangent_at, unit_of
from planner.studies.expansion.problem import NEVER

_GROUPS, _CLOSE_ENOUGH = 100, 0.002  # The last is a share of what a network gains.
_SHARES = (0.9, 0.6, 0.35, 0.15)  # Of the most that a plan can cost.
_FOR_THE_FIRST = 0.7  # Of the time. The others start from its cuts.
_MOSTLY = 0.3  # A link that is built this far is a favourite.


@dataclass(frozen=True)
class _BetweenStations(Travel):
    """Its gates are the stations."""

    is_on_a_railway: Flags = field(default_factory=lambda: np.zeros(0, bool))

    def add_cuts(self, pairs: Pairs, opened: Floats, groups: Ints, levels: Floats, savings: Floats) -> None:
        own, opened = Travel(self.graph, pairs, self.slope), np.where(self.is_on_a_railway, np.inf, opened)
        ends = np.where(opened[pairs.origins] <= opened[pairs.destinations], pairs.origins, pairs.destinations)
        is_free, gains = self.is_on_a_railway[ends], own.gains(own.least)
        np.add.at(levels, groups, own.whole_gains(pairs.limits) + gains * is_free)
        np.add.at(savings, (groups, ends), gains * ~is_free)


def ceilings(job: Job, travel: Travel, run: Run) -> list[Ceiling]:
    """They touch at several costs, the largest first. The tree that joins its stations gives the job's favourites."""
    problem, model, found = job.problem, Model(), list[Ceiling]()
    unit = unit_of(problem)
    stations, cost = model.variables(len(problem.ids), problem.stations.existing, 1), model.variables(1)
    paid = model.rows(1, upper=0)
    model.add(paid, (-1, cost))
    model.add(paid, (problem.stations.cost * ~problem.stations.existing / unit, stations))
    if tree := JoiningTree(problem, model, stations) if problem.must_join else None:
        model.add(paid, (tree.costs / unit, tree.arcs))

    is_on_a_railway = problem.stations.existing.copy()
    is_on_a_railway[problem.slow_links.ends] = is_on_a_railway[problem.ends[problem.links.existing]] = True
    between = _BetweenStations(travel.graph, travel.pairs, travel.slope, is_on_a_railway=is_on_a_railway)
    benders = Benders(job, run, model, between, stations[None], weights=np.ones(1), most_groups=_GROUPS, unit=unit)

    def join(settled: Settled) -> None:
        if tree:
            benders.relaxation.add(tree.broken_cuts(settled.values, run))

    start, none = near(job.best.stations < NEVER), np.zeros(0)
    is_for_all = not problem.must_join or problem.first_joined_period <= 1
    for done, share in enumerate(_SHARES if benders.is_countable else ()):
        most, own = share * problem.most_cost, run.part(1 / (len(_SHARES) - done) if done else _FOR_THE_FIRST)
        benders.relaxation.limit(cost, 0, most / unit)
        if settled := benders.settle(start, lambda bound: _CLOSE_ENOUGH * abs(bound), own, join):
            level, slope = tangent_at(settled, cost, unit, most)
            found.append(Ceiling(level, none, none, level, slope, is_for_all))
            if tree and not done:
                job.favourites = np.flatnonzero(tree.built(settled.values) > _MOSTLY)
    return found
