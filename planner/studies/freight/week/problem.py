"""A week as the methods see it, and why one can have no plan."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from planner.core.geometry import Flags, Ints
from planner.core.scenario.scenario import Scenario
from planner.core.scenario.tables import Tables
from planner.core.solving.run import TOLERANCE, Change, Outcome, Run
from planner.core.words import count, listing, number, with_advice
from planner.studies.freight.engine.network import NONE, Network, Solution
from planner.studies.freight.week.explain import conflicts
from planner.studies.freight.week.model import Plan, Week, week_of
from planner.studies.freight.week.space_time import SpaceTime

_MOST_NAMED = 5


@dataclass(frozen=True)
class Problem:
    week: Week

    @cached_property
    def space_time(self) -> SpaceTime:
        return SpaceTime(self.week, self.week.demand)

    @cached_property
    def has_way_back(self) -> Flags:
        """By service."""
        network = self.space_time.network
        services, runs = network.services, network.services.most > 0
        graph = sparse.coo_array(
            (np.ones(runs.sum()), (services.tail[runs], services.head[runs])), (network.depots,) * 2
        )
        parts = csgraph.connected_components(graph, connection="strong")[1]
        return np.asarray(runs & (parts[services.tail] == parts[services.head]))

    @cached_property
    def network(self) -> Network:
        """Without the trains that could never come back."""
        whole = self.space_time.network
        # With a vast capacity, HiGHS would take the sliver of a train that carries everything for none.
        enough = np.minimum(whole.arcs.capacity, whole.arcs.taken + 2 * whole.loads.amount.sum() + 1)
        capacity = np.where((whole.arcs.service == NONE) | self.has_way_back[whole.arcs.service], enough, 0)
        musts = tuple(np.array(trains, np.int64)[self.has_way_back[trains]] for trains in self.week.choices.forced)
        least = whole.services.least.copy()
        least[[must[0] for must in musts if len(must) == 1]] = 1
        return replace(
            whole,
            musts=musts,
            arcs=whole.arcs._replace(capacity=capacity),
            services=whole.services._replace(least=least, most=whole.services.most * self.has_way_back),
        )

    def plan_of(self, solution: Solution) -> Plan:
        return self.space_time.plan_of(solution)

    def vehicles_in(self, tables: Tables) -> Ints:
        trains = [train for row in tables["trains"] if (train := self.week.train_in(row)) is not None]
        idle = {(row["terminal"], row["period"] - 1, row["mode"]): row["trains"] for row in tables["idle"]}
        return self.space_time.vehicles_of(Plan(trains, idle, []))

    def _stranded(self, trains: list[int]) -> str:
        week = self.week
        return listing(
            (f"{week.paths[t]['id']} ({week.train_name(t)}, {week.paths[t]['mode']})" for t in trains), most=_MOST_NAMED
        )

    def warnings(self) -> Iterator[str]:
        choices, lost = self.week.choices, np.flatnonzero(~self.has_way_back[: len(self.week.paths)]).tolist()
        if stranded := [train for train in lost if train not in choices.banned]:
            yield (
                f"{count(len(stranded), 'train path')} can form no round trip: {self._stranded(stranded)}. "
                f"Add a path back in the same mode, or tracks{', or lift a ban' * choices.has_bans}."
            )

    def conflict(self, run: Run, is_proved: bool) -> Outcome[Plan] | None:
        week = self.week
        if found := conflicts.of_bans(week) or conflicts.of_forces(week, self.network, run):
            return Outcome(
                infeasible=True, messages=[with_advice(found[0], [m.label for m in found[1]])], mends=found[1]
            )
        if other := self._against_bookings() or self._left_behind(run, is_proved):
            message, mend = other
            words = (
                f"{message} Or {mend.label.lower()}."
                if "demand" in mend.changes
                else with_advice(message, [mend.label])
            )
            if week.choices.has_bans:
                words += " Your bans may be the cause."
            return Outcome(infeasible=True, messages=[words], mends=[mend, *conflicts.lifting_bans(week)])
        return None

    def _without(self, trains: list[int]) -> Change:
        named = {(self.week.paths[train]["id"], self.week.paths[train]["mode"]) for train in trains}
        kept = [row for row in self.week.scenario.tables.get("bookings", []) if (row["path"], row["mode"]) not in named]
        return Change("Cancel those bookings", {"bookings": kept})

    def _against_bookings(self) -> tuple[str, Change] | None:
        week, ids = self.week, [self.week.paths[train]["id"] for train in self.week.booked]
        for fails, words in (
            (
                lambda train: not self.has_way_back[train],
                "can form no round trip, for want of a path back in that mode or of tracks",
            ),
            (
                lambda train: week.booked[train] > week.modes[week.paths[train]["mode"]]["capacity"] + TOLERANCE,
                "cannot hold all that is booked",
            ),
            (lambda train: ids.count(week.paths[train]["id"]) > 1, "share a path, on which only one can run"),
        ):
            if trains := list(filter(fails, week.booked)):
                return f"These booked trains {words}: {self._stranded(trains)}.", self._without(trains)
        return None

    def _left_behind(self, run: Run, is_proved: bool) -> tuple[str, Change] | None:
        loads, week = self.network.loads, self.week
        cut_off = np.isinf(self.network.to_goal[np.arange(len(loads.amount)), loads.origin]) & np.isinf(loads.direct)
        left = {int(load): float(loads.amount[load]) for load in np.flatnonzero(cut_off)}
        words = "No train or truck can carry {}. Give it a truck cost, or drayage and a round trip of train paths."
        if left:
            words += " Check that no terminal or mode on its way has 0 tracks, handling or capacity."
            words += "".join(" " + warning.replace("{", "{{").replace("}", "}}") for warning in self.warnings())
        if is_proved and not left:
            from planner.studies.freight.methods.mip import least_left_behind  # It loads the compiler.

            found, words = (
                least_left_behind(self.network, Run(max(run.seconds_left, 0.5))),
                "There is no room for {}. Give it a truck cost, or add train paths, tracks or handling.",
            )
            if found is None and week.booked:
                return (
                    f"The booked trains lack the tracks to run and return: {self._stranded([*week.booked])}.",
                    self._without([*week.booked]),
                )
            left = found or {int(load): float(loads.amount[load]) for load in np.flatnonzero(np.isinf(loads.direct))}
        if not left:
            return None
        rows = {self.space_time.moving[load]: amount for load, amount in left.items()}
        named = (
            f"{number(amount)} containers of demand row {row + 1} ({week.shipment_name(week.demand[row])})"
            for row, amount in rows.items()
        )
        less = [
            row | {"containers": max(row["containers"] - rows.get(rank, 0) * (1 + 1e-9), 0)}
            for rank, row in enumerate(week.scenario.tables["demand"])
        ]
        return words.format(listing(named, most=_MOST_NAMED)), Change("Leave that behind", {"demand": less})


def build(scenario: Scenario) -> Problem:
    return Problem(week_of(scenario))
