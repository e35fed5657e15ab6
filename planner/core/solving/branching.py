"""Branch and cut. HiGHS takes no cuts once it branches, and ours are tight only near where they were made."""

import heapq
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any

import numpy as np

from planner.core.geometry import Flags, Floats, Ints
from planner.core.solving.highs import Bookmark, Cuts, Relaxation
from planner.core.solving.incumbent import Incumbent
from planner.core.solving.run import Run

_WHOLE, _IDLE_SOLVES, _MOST_ROUNDS = 1e-6, 2, 50
_WORTH_CUTTING = 0.05  # Of a node's gap: what its answer must overstate, for cuts to be added.
_MOST_BYTES = 400_000_000  # For the cuts that waiting nodes keep.


@dataclass(order=True)
class _Node:
    bound: float
    rank: int
    lower: Flags = field(compare=False)
    upper: Flags = field(compare=False)
    parent: Bookmark = field(compare=False)
    branch: tuple[int, int, float] | None = field(
        compare=False, default=None
    )  # The side, the choice, how far it moved.


class _Experience:
    """How much the bound rose when each choice was closed or opened. Where little is known, its kind's mean counts."""

    def __init__(self, kinds: Ints) -> None:
        self._kinds, self._rises, self._counts = kinds, np.zeros((2, len(kinds))), np.zeros((2, len(kinds)))

    def note(self, side: int, choice: int, moved: float, rise: float) -> None:
        self._rises[side, choice] += rise / moved
        self._counts[side, choice] += 1

    def best_choice(self, shares: Floats, gap: float) -> int:
        guesses = 0.1 * gap * 0.3 ** np.arange(self._kinds.max() + 1)
        rises, counts = (
            np.array([np.bincount(self._kinds, row) for row in part]) for part in (self._rises, self._counts)
        )
        usual = ((rises + guesses) / (counts + 1))[:, self._kinds]
        hopes = (self._rises + 0.3 * usual) / (self._counts + 0.3) * [shares, 1 - shares] + 1e-3 * gap
        return int(np.argmax(np.where(abs(shares - 0.5) < 0.5 - _WHOLE, hopes.prod(axis=0), -1)))


@dataclass
class Tree:
    """The job's objective is `constant` plus `unit` times the model's.

    `separate` gives the cuts that some values break, and by how much of the objective. `take` is given each answer
    that is whole. If that is no sound plan, its bound stays.
    """

    job: Incumbent[Any, Any]
    relaxation: Relaxation
    constant: float
    unit: float
    separate: Callable[[Floats], tuple[Cuts, float]]
    take: Callable[[Floats], object]

    def grow(self, kinds: Sequence[Ints], run: Run) -> None:
        """`kinds` are the variables that are 0 or 1, the most telling kind first."""
        job, choices = self.job, np.concatenate(kinds)
        experience = _Experience(np.repeat(np.arange(len(kinds)), [len(kind) for kind in kinds]))
        lower, upper = (limits > 0.5 for limits in self.relaxation.limits(choices))
        waiting, ranks = [_Node(-math.inf, 0, lower, upper, self.relaxation.bookmark())], count(-1, -1)
        floor = math.inf  # The least bound of the nodes that are done with.
        while waiting and not (run.expired or job.is_proved):
            if len(waiting) * (2 * len(choices) + 16 * self.relaxation.cuts.matrix.nnz) > _MOST_BYTES:
                break
            node, cutoff = heapq.heappop(waiting), job.cutoff(0.5)
            own, values = (node.bound, None) if node.bound >= cutoff else self._solve(node, choices, cutoff)
            bound = max(own, node.bound)  # The cuts that raised its parent's may be gone.
            if node.branch and node.bound < cutoff:
                experience.note(*node.branch, bound - node.bound)
            if values is None:
                floor = min(floor, bound)
            else:
                shares, rises = values[choices], self.unit * self.relaxation.reduced_costs()[choices]
                # To move these would lift the bound past the cutoff.
                lower = node.lower | ((shares > 1 - _WHOLE) & (-rises > cutoff - own))
                upper = node.upper & ~((shares < _WHOLE) & (rises > cutoff - own))
                floor, choice = min(floor, cutoff), experience.best_choice(shares, cutoff - bound)
                self.relaxation.drop_idle_cuts(values, _IDLE_SOLVES)
                parent = self.relaxation.bookmark()
                for side in (0, 1):
                    child = _Node(
                        bound,
                        next(ranks),
                        lower.copy(),
                        upper.copy(),
                        parent,
                        (side, choice, abs(side - shares[choice])),
                    )
                    child.lower[choice] = child.upper[choice] = side
                    heapq.heappush(waiting, child)
            job.raise_bound(min(floor, waiting[0].bound if waiting else math.inf))

    def _solve(self, node: _Node, choices: Ints, cutoff: float) -> tuple[float, Floats | None]:
        """Its bound and, if it should branch, its values."""
        relaxation = self.relaxation
        relaxation.limit(choices, node.lower, node.upper)
        relaxation.go_back(node.parent)
        for rounds in range(_MOST_ROUNDS):
            solution = relaxation.solve((cutoff - self.constant) / self.unit)
            bound = self.constant + self.unit * solution.bound
            if (values := solution.values) is None or bound >= cutoff - 1e-12 * abs(cutoff):
                break
            is_whole = bool((abs(values[choices] - 0.5) >= 0.5 - _WHOLE).all())
            if rounds and not is_whole:
                return bound, values
            cuts, missing = self.separate(values)
            if not is_whole and missing < _WORTH_CUTTING * (cutoff - bound):
                return bound, values
            if is_whole:
                self.take(values)
            if not len(cuts.lower):
                break
            relaxation.add(cuts)
        return bound, None
