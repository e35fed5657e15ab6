"""The objective as tables: one for each group that may move, and one for each two such groups that meet.

A group's choice is its shift plus the largest shift, so that it indexes a table.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner.core.geometry import Flags, Floats, Ints
from planner.core.solving.compiled import compiled
from planner.studies.timetable.problem import Plan, Problem
from planner.studies.timetable.transfers import SLACK


@compiled
def minutes_waited(
    ready: Floats,
    first_ready: Ints,
    leaves: Floats,
    first_leaves: Ints,
    is_planned: Flags,
    longest: float,
    table: Floats,
) -> None:
    """By all of a row's arrivals together, for each number of minutes by which its departures move against them."""
    for row in range(len(table)):
        for column in range(table.shape[1]):
            later, taken, end = column - table.shape[1] // 2, first_leaves[row], first_leaves[row + 1]
            total = sharing = pulls = pulled = 0.0
            for arrival in range(first_ready[row], first_ready[row + 1]):
                while taken < end and leaves[taken] + later < ready[arrival] - SLACK:
                    total += sharing * pulled / pulls if sharing else 0.0
                    taken, sharing, pulls, pulled = taken + 1, 0.0, 0.0, 0.0
                wait = max(leaves[taken] + later - ready[arrival], 0.0) if taken < end else np.inf
                if wait <= longest + SLACK and is_planned[row]:
                    pull = 1 / max(wait, 1.0)
                    sharing, pulls, pulled = sharing + 1, pulls + pull, pulled + pull * min(wait, longest)
                else:
                    total += min(wait, longest)
            table[row, column] = total + (sharing * pulled / pulls if sharing else 0.0)


class Graph(NamedTuple):
    """For the compiled loops. Each pair is listed from both of its groups."""

    own: Floats  # By group and choice. Infinite where it is ruled out.
    first: Ints
    other: Ints
    tables: Floats  # By the other's choice less this one's, from the least.


@dataclass(frozen=True)
class Costs:
    movers: Ints  # By line: its group here, or -1 if it stays.
    constant: float
    own: Floats
    pairs: Ints
    tables: Floats  # By the second's choice less the first's.
    moving: (
        Floats  # By group and choice: a trifle for each minute, so that of equal plans the one that moves least wins.
    )

    @property
    def choices(self) -> int:
        return int(self.own.shape[1])

    @property
    def staying(self) -> Ints:
        return np.full(len(self.own), self.choices // 2)

    @cached_property
    def graph(self) -> Graph:
        ends, tables = np.vstack([self.pairs, self.pairs[:, ::-1]]), np.vstack([self.tables, self.tables[:, ::-1]])
        order = np.argsort(ends[:, 0], kind="stable")
        return Graph(
            self.own + self.moving,
            np.searchsorted(ends[order, 0], np.arange(len(self.own) + 1)),
            ends[order, 1],
            tables[order],
        )

    def square(self, pairs: Ints | slice) -> Floats:
        """Those pairs' tables, by the first's choice and the second's."""
        steps = np.arange(self.choices)
        return self.tables[pairs][:, steps - steps[:, None] + self.choices - 1]

    def objective(self, chosen: Ints) -> float:
        between = self.tables[np.arange(len(self.pairs)), chosen[self.pairs] @ (-1, 1) + self.choices - 1]
        return float(self.constant + self.own[np.arange(len(chosen)), chosen].sum() + between.sum())

    def trifles(self, chosen: Ints) -> float:
        return float(self.moving[np.arange(len(chosen)), chosen].sum())

    def plan(self, chosen: Ints) -> Plan:
        return np.append(chosen - self.choices // 2, 0)[self.movers]


def tabulate(problem: Problem) -> Costs:
    transfers, settings, most = problem.transfers, problem.settings, problem.settings.max_shift
    arrivals, departures, table = (
        transfers.arrivals,
        transfers.departures,
        np.zeros((len(transfers.lines), 4 * most + 1)),
    )
    ready = arrivals.minutes + transfers.walks[arrivals.row] + settings.buffer_minutes
    minutes_waited(
        ready,
        arrivals.first,
        departures.minutes,
        departures.first,
        transfers.is_planned,
        float(settings.max_wait),
        table,
    )
    table *= (transfers.passengers * transfers.values_of_time / 60 / np.maximum(np.diff(arrivals.first), 1))[:, None]

    groups = np.where(problem.is_fixed, -1, problem.groups)
    matters = (groups[transfers.lines] @ (1, -1) != 0) & (np.ptp(table, axis=1) > 0)
    moved = np.setdiff1d(groups[transfers.lines[matters]], [-1])
    movers = np.where(np.isin(groups, moved), np.searchsorted(moved, groups), -1)
    (one, other), varying = movers[transfers.lines[matters]].T, table[matters]
    varying[one > other] = varying[one > other, ::-1]
    one, other = np.minimum(one, other), np.maximum(one, other)
    own, shifts, lines = np.zeros((len(moved), 2 * most + 1)), np.arange(-most, most + 1), np.flatnonzero(movers >= 0)
    np.add.at(own, other[one < 0], varying[one < 0, most : 3 * most + 1])
    np.add.at(own, movers[lines], np.where(shifts < problem.earliest_shifts[lines, None], np.inf, 0))
    keys, pair = np.unique(one[one >= 0] * len(moved) + other[one >= 0], return_inverse=True)
    tables = np.zeros((len(keys), 4 * most + 1))
    np.add.at(tables, pair, varying[one >= 0])
    running = movers[list(problem.service.courses)]
    moving = (
        1e-11
        * table[:, 2 * most].sum()
        * np.bincount(running[running >= 0], minlength=len(moved))[:, None]
        * abs(shifts)
    )
    pairs = np.column_stack(np.divmod(keys, max(len(moved), 1)))
    return Costs(movers, float(table[~matters, 2 * most].sum()), own, pairs, tables, moving)
