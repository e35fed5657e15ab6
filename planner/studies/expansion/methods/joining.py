"""The tree that joins every new station to today's network, in a linear model that gains its rows as cuts."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from planner.core.geometry import Flags, Floats, Ints
from planner.core.solving.highs import Cuts, Model
from planner.core.solving.run import Run
from planner.studies.expansion.methods.riding import affordable
from planner.studies.expansion.problem import Problem

_WHOLE = 100_000  # The capacity of a built arc, since scipy's flows are whole numbers.
_SMALLEST_BREACH, _NO_LINK = 1e-3, -1
_SECONDS_FOR_A_FLOW = 5e-4  # For the clock that counts work.


class JoiningTree:
    """Its arcs lead away from a root, which stands for all existing stations. With none, it leads to one city."""

    def __init__(self, problem: Problem, model: Model, stations: Ints) -> None:
        is_old, self._root, self._stations = problem.stations.existing, len(problem.ids), stations
        self._is_old, self._link_count = is_old, len(problem.km)
        usable = problem.candidates[affordable(problem)]
        usable = usable[np.argsort(problem.links.cost[usable], kind="stable")]
        links, tails, heads = np.repeat(usable, 2), problem.ends[usable].ravel(), problem.ends[usable, ::-1].ravel()
        tails = np.where(is_old[tails], self._root, tails)
        cheapest = np.unique(np.column_stack([tails, heads]), axis=0, return_index=True)[1]
        kept, firsts = cheapest[~is_old[heads[cheapest]]], np.arange(0 if is_old.any() else self._root)
        self._links = np.append(links[kept], np.full(len(firsts), _NO_LINK))
        self._tails = np.append(tails[kept], np.full(len(firsts), self._root))
        self._heads = np.append(heads[kept], firsts)
        self.costs = np.append(problem.links.cost[links[kept]], np.zeros(len(firsts)))
        self.arcs = model.variables(len(self.costs), 0, 1)
        model.add(model.rows(1, upper=1), (1, self.arcs[self._links == _NO_LINK]))
        one_way_in = model.rows(self._root, -1.0 * is_old, -1.0 * is_old)
        model.add(one_way_in, (-1, stations))
        model.add(one_way_in[self._heads], (1, self.arcs))

    def built(self, values: Floats) -> Floats:
        """How much of each link the tree uses."""
        is_a_link = self._links != _NO_LINK
        return np.bincount(self._links[is_a_link], values[self.arcs[is_a_link]], self._link_count).astype(float)

    def broken_cuts(self, values: Floats, run: Run) -> Cuts:
        """For each station that less flow can reach than it is open, the nearest cut that holds the flow back."""
        opened, capacities = values[self._stations], np.round(_WHOLE * values[self.arcs]).astype(np.int32)
        is_used, size = capacities > 0, self._root + 1
        ends = self._heads[is_used].astype(np.int32), self._tails[is_used].astype(np.int32)
        backwards = sparse.csr_array((capacities[is_used], ends), (size, size))
        rows, is_done = [], self._is_old | (opened < _SMALLEST_BREACH)
        for city in np.argsort(-opened, kind="stable").tolist():
            if is_done[city] or run.expired:
                continue
            run.clock.count(_SECONDS_FOR_A_FLOW)
            found = maximum_flow(backwards, city, self._root)
            if found.flow_value < _WHOLE * (opened[city] - _SMALLEST_BREACH):
                (spare := backwards - found.flow).eliminate_zeros()
                is_inside = np.isin(np.arange(size), breadth_first_order(spare, city, return_predecessors=False))
                rows.append(self._cut(city, is_inside, len(values)))
                is_done |= is_inside[:-1]
        return Cuts(sparse.csr_array(np.reshape(rows, (-1, len(values)))), np.zeros(len(rows)))

    def _cut(self, city: int, is_inside: Flags, columns: int) -> Floats:
        """The arcs into a set of cities must carry this city's station."""
        row, from_inside, to_inside = np.zeros(columns), is_inside[self._tails], is_inside[self._heads]
        entering, within = self.arcs[to_inside & ~from_inside], self.arcs[to_inside & from_inside]
        if len(entering) <= len(within) + is_inside.sum():
            row[entering] = 1
        else:  # The same sum in fewer terms, because each station has one way in.
            row[self._stations[is_inside[:-1]]], row[within] = 1, -1
        row[self._stations[city]] -= 1
        return row
