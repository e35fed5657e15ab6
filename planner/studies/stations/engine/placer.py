"""Places one or two stations as well as they can be placed, while the others stay put."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from planner.core.geometry import Floats
from planner.core.solving.run import Run
from planner.studies.stations.engine import boxes as box_search
from planner.studies.stations.engine import trips
from planner.studies.stations.engine.lines import find_cells, link_km, pack_lines
from planner.studies.stations.problem import Plan, Problem, Site
from planner.studies.stations.room import SLACK_KM, Window, free_windows

_WORK_PER_CALL = 3e7  # Pairs timed between looks at the clock: some hundredths of a second.
_FIRST_DIVE, _LATER_DIVE = 8, 48


@dataclass(frozen=True)
class Placement:
    plan: Plan | None  # With the held stations. None if nothing beat the loss to beat.
    loss: float
    bound: float


class Placer:
    def __init__(self, problem: Problem, run: Run) -> None:
        self.problem, self.run = problem, run
        self.lines = pack_lines(problem)
        self.road_km = np.array([road.length for road in problem.roads.lines])
        self.rules, self.graph, self.pairs, self._today = trips.pack(problem)
        if problem.counts_change:
            self.rules = self.rules._replace(baseline=self.loss(()))
        steps = problem.settings.objective == "winners"
        self._smallest_km = 1e-3 * min(1.0, problem.rail.length / 100) if steps else 1e-7

    def link_km(self, plan: Iterable[Site]) -> float:
        return sum(link_km(self.lines, site.road, site.km, site.share) for site in plan)

    def hold(self, plan: Plan) -> trips.Held:
        if not plan:
            return self._today
        drive, minutes = self._today.drive.copy(), self._today.road_minutes.copy()
        roads = np.array([site.road for site in plan])
        trips.slow_roads(self.graph, drive, minutes, roads, self.rules.junction_minutes)
        new = [(*site, self.link_km([site]) * self.rules.link_minutes_per_km) for site in plan]
        stations = np.vstack([self._today.stations, new])
        return trips.Held(drive, minutes, stations[np.argsort(stations[:, 0])])

    def loss(self, plan: Plan) -> float:
        no_roads, no_ranges = np.empty(0, np.int64), np.empty((0, 5))
        return trips.make_frame(self.rules, self.graph, self.pairs, self.hold(plan), no_roads, no_ranges).other_loss

    def cells(self, windows: Sequence[Window], reach: float) -> tuple[Floats, Floats]:
        """One-station boxes that cover every site within reach, and each one's shortest link, shortest first."""
        spans = np.array(windows, dtype=float).reshape(-1, 2)
        found = find_cells(self.lines, self.problem.roads.allowed, spans, reach)
        road, low, high, links = found[np.argsort(found[:, 3], kind="stable")].T
        return np.column_stack([low, high, np.zeros_like(low), np.ones_like(low), road]), links

    def every_box(self, count: int) -> Iterator[Floats]:
        """Batches of boxes that cover every plan of one or two stations, pins included."""
        problem, reach = self.problem, self.problem.reach(count)
        windows = [[(pin, pin)] for pin in problem.pins] + [free_windows(problem)] * (count - len(problem.pins))
        cells = [self.cells(own, reach) for own in windows]
        if count == 1:
            yield cells[0][0][:, None]
            return
        for (lower, lower_links), (upper, upper_links) in [cells, cells[::-1]] if problem.pins else [cells]:
            for cell, link in zip(lower, lower_links, strict=True):
                fits = (upper[:, 1] - cell[0] >= problem.spacing - SLACK_KM) & (link + upper_links <= reach)
                yield np.stack(np.broadcast_arrays(cell, upper[fits]), axis=1)

    def place_one(
        self, held: Plan, windows: Sequence[Window], reach: float, gap: float, beat: float = math.inf
    ) -> Placement:
        """For searches: gives up on proof after a fair effort."""
        return self.place(held, [self.cells(windows, reach)[0][:, None]], reach, gap, beat, most_dives=200)

    def place(
        self,
        held: Plan,
        batches: Iterable[Floats],
        reach: float,
        gap: float,
        beat: float = math.inf,
        most_dives: float = math.inf,
        on_progress: Callable[[Placement], None] | None = None,
    ) -> Placement:
        """The best plan in the boxes, to within `gap`, if it beats the loss `beat`."""
        network = self.hold(held)
        best = box_search.Best(np.array([beat, math.inf]), np.full((2, 3), math.nan))

        def dive(boxes: Floats, bounds: Floats, length: int) -> tuple[Floats, Floats]:
            goal = box_search.Goal(reach, gap, self._smallest_km, length)
            fixed = (self.rules, self.lines, self.road_km, self.graph, self.pairs, network)
            still_open = box_search.dive(*fixed, np.ascontiguousarray(boxes), bounds, goal, best)
            return still_open[0].copy(), still_open[1].copy()

        def placement(open_bound: float) -> Placement:
            found = Placement(plan_of(best, held), float(best.losses[0]), min(open_bound, *best.losses.tolist()))
            if on_progress:
                on_progress(found)
            return found

        leftovers = []
        for batch in batches:
            size, length = self._call_size(batch.shape[1], _FIRST_DIVE)
            for start in range(0, len(batch), size):
                if self.run.expired:
                    return placement(-math.inf)
                some = batch[start : start + size]
                leftovers.append(dive(some, np.full(len(some), -math.inf), length))
                if on_progress:
                    placement(-math.inf)
        if not leftovers:
            return placement(math.inf)
        boxes, bounds = (np.concatenate(part) for part in zip(*leftovers, strict=True))
        size, length = self._call_size(boxes.shape[1], _LATER_DIVE)
        while len(boxes) and most_dives > 0:
            # The most promising tenth goes first, so that a large pool is not sorted for every call.
            order = np.argsort(bounds, kind="stable")
            turn = order[: int(min(max(size, len(order) // 10), most_dives))]
            leftovers = [(boxes[order[len(turn) :]], bounds[order[len(turn) :]])]
            for start in range(0, len(turn), size):
                if self.run.expired:
                    return placement(float(bounds.min()))
                chosen = turn[start : start + size]
                leftovers.append(dive(boxes[chosen], bounds[chosen], length))
            boxes, bounds = (np.concatenate(part) for part in zip(*leftovers, strict=True))
            most_dives -= len(turn)
            if on_progress:
                placement(float(bounds.min(initial=math.inf)))
        return placement(float(bounds.min(initial=math.inf)))

    def _call_size(self, free: int, dive_length: int) -> tuple[int, int]:
        """How many dives a call makes, and how long. From sizes, not the clock, so that a search repeats."""
        per_box = (len(self.pairs.trips) + 200) * 4**free
        length = int(max(1, min(dive_length, _WORK_PER_CALL // per_box)))
        return int(max(1, _WORK_PER_CALL // (per_box * length + self._today.drive.size))), length


def plan_of(best: box_search.Best, held: Plan = ()) -> Plan | None:
    sites = [Site(km, int(road), share) for km, road, share in best.sites.tolist() if not math.isnan(km)]
    return tuple(sorted([*held, *sites])) if sites else None
