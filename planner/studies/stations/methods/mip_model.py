"""The papers' flow model for stations on given straight pieces of line and road.

Each pair of towns sends one unit over road arcs and at most one train ride. Link lengths lie above tangent
planes and the logit curve lies under straight pieces, so the model's optimum is a bound on the true one.
"""

import math
from itertools import pairwise, permutations, product

import numpy as np
from scipy.special import expit

from planner.core.geometry import Floats, Ints
from planner.core.solving.highs import Model, Term
from planner.core.solving.run import Run
from planner.studies.stations.problem import Problem

_WINNING_MARGIN = 1e-3  # Minutes. A small reward for it keeps winners off the very edge of winning.


class RoadModel:
    def __init__(self, problem: Problem, box: Floats) -> None:
        self.problem, self.box = problem, box
        self.roads = box[:, 4].astype(int)
        self.road_minutes = problem.roads.minutes.copy()
        np.add.at(self.road_minutes, self.roads, problem.settings.junction_minutes)
        fifths = np.linspace(0, 1, 5)
        self.tangents = [list(product(fifths, fifths)) for _ in box]
        self.most_delay = problem.settings.junction_minutes * len(box)
        self.breakpoints = [set(np.linspace(-self.most_delay, most, 5)) for most in problem.pair_minutes_by_road]

    def solve(self, run: Run, gap: float, cutoff: float) -> tuple[float, Floats | None]:
        """The bound, and the best spots below the cutoff. The next model is exact at those spots."""
        problem, model = self.problem, Model()
        # How far along its piece of line, and of road, each station is.
        self.along = model.variables((len(self.box), 2), upper=1.0)
        self.link = model.variables(len(self.box))
        is_time = problem.settings.objective == "travel_time"
        self.minutes = model.variables(len(problem.demand.trips), cost=problem.demand.trips * is_time)
        self._links_fit_the_budget(model)
        self._stations_keep_their_spacing(model)
        rides = self._each_pair_takes_one_route(model)
        if problem.settings.objective == "ridership":
            self._ridership_follows_the_logit(model)
        if problem.settings.objective == "winners":
            self._winners_ride_and_save_time(model, rides)
        solution = model.solve(run, gap, cutoff)
        if solution.values is None or solution.bound >= cutoff:
            return solution.bound, None
        along = np.clip(solution.values[self.along], 0, 1)
        for tangents, point in zip(self.tangents, along, strict=True):
            tangents.append(tuple(point))
        savings = problem.pair_minutes_by_road - solution.values[self.minutes]
        for breakpoints, saving in zip(self.breakpoints, savings, strict=True):
            if min(abs(saving - known) for known in breakpoints) > 1e-6:
                breakpoints.add(saving)
        low, high = self.box[:, [0, 2]], self.box[:, [1, 3]]
        return solution.bound, np.column_stack([np.minimum(low + along * (high - low), high), np.zeros(len(low))])

    def _link_vectors(self, one: int) -> tuple[Floats, Floats, Floats]:
        """The link at the start of both pieces, and its change along each."""
        road = self.problem.roads.lines[self.roads[one]]
        station, junction = self.problem.rail.at(self.box[one, :2]), road.at(self.box[one, 2:4] * road.length)
        return station[0] - junction[0], station[1] - station[0], junction[0] - junction[1]

    def _links_fit_the_budget(self, model: Model) -> None:
        model.add(model.rows(1, upper=self.problem.reach(len(self.box))), (1.0, self.link))
        for one, points in enumerate(self.tangents):
            start, by_km, by_share = self._link_vectors(one)
            links = start + np.array(points) @ np.array([by_km, by_share])
            outward = links / np.maximum(np.linalg.norm(links, axis=1, keepdims=True), 1e-12)
            moves = (-outward @ by_km, self.along[one, 0]), (-outward @ by_share, self.along[one, 1])
            model.require((1.0, self.link[one]), *moves, lower=outward @ start)

    def _stations_keep_their_spacing(self, model: Model) -> None:
        if len(self.box) == 2:
            widths, apart = self.box[:, 1] - self.box[:, 0], self.box[1, 0] - self.box[0, 0]
            moves = (widths[1], self.along[1, 0]), (-widths[0], self.along[0, 0])
            model.require(*moves, lower=self.problem.spacing - apart)

    def _each_pair_takes_one_route(self, model: Model) -> Ints:
        """Returns the variables that say which ride each pair takes."""
        problem, demand = self.problem, self.problem.demand
        pairs, places, old = len(demand.trips), len(problem.points), len(problem.existing.km)
        supply = np.zeros((pairs, places + old + len(self.box)))
        supply[np.arange(pairs), demand.towns[demand.first]] += 1
        supply[np.arange(pairs), demand.towns[demand.second]] -= 1
        balance = model.rows(supply.shape, supply, supply)
        duration = model.rows(pairs, upper=0.0)
        model.add(duration, (-1.0, self.minutes))

        def fixed_arcs(tails: Ints, heads: Ints, minutes: Floats) -> None:
            flows = model.variables((pairs, len(tails)), upper=1.0)
            model.add(balance[:, tails], (1.0, flows))
            model.add(balance[:, heads], (-1.0, flows))
            model.add(duration[:, None], (minutes, flows))

        def varying_arc(tail: int, head: int, base: float, terms: list[Term], span: tuple[float, float]) -> Ints:
            """Its minutes are `base` plus the terms, within `span`, and count only for those who use it."""
            used, paid = model.variables(pairs, upper=1.0, integer=True), model.variables(pairs)
            model.add(balance[:, tail], (1.0, used))
            model.add(balance[:, head], (-1.0, used))
            model.add(duration, (1.0, paid))
            model.require((1.0, paid), (-span[0], used), lower=0.0)
            model.require((-1.0, paid), (span[1], used), *terms, upper=span[1] - base)
            return used

        tails = np.append(problem.roads.ends[:, 0], problem.existing.place)
        heads = np.append(problem.roads.ends[:, 1], places + np.arange(old))
        minutes = np.append(self.road_minutes, problem.existing.access_minutes)
        fixed_arcs(np.append(tails, heads), np.append(heads, tails), np.tile(minutes, 2))
        for one, side in product(range(len(self.box)), range(2)):
            for tail, head in permutations((problem.roads.ends[self.roads[one], side], places + old + one)):
                varying_arc(tail, head, *self._drive_to_station(one, side))
        stations = permutations(range(old + len(self.box)), 2)
        rides = np.array([varying_arc(places + a, places + b, *self._ride(a, b)) for a, b in stations])
        model.add(model.rows(pairs, upper=1.0), (1.0, rides))
        return rides

    def _drive_to_station(self, one: int, side: int) -> tuple[float, list[Term], tuple[float, float]]:
        per_km = 60 / self.problem.settings.road_kmh
        at_start, at_end = self.road_minutes[self.roads[one]] * np.abs(side - self.box[one, 2:4])
        start, by_km, by_share = self._link_vectors(one)
        longest = np.linalg.norm([start, start + by_km, start + by_share, start + by_km + by_share], axis=1).max()
        longest = min(longest, self.problem.reach(len(self.box)))
        terms: list[Term] = [(at_end - at_start, self.along[one, 1]), (per_km, self.link[one])]
        return at_start, terms, (min(at_start, at_end), max(at_start, at_end) + per_km * longest)

    def _ride(self, first: int, last: int) -> tuple[float, list[Term], tuple[float, float]]:
        settings, old = self.problem.settings, self.problem.existing.km
        low, high = np.append(old, self.box[:, 0]), np.append(old, self.box[:, 1])
        rank = np.argsort(np.argsort(np.append(old, np.maximum.accumulate(self.box[:, 0])), kind="stable"))
        lower, upper = sorted((first, last), key=lambda station: rank[station])
        per_km, stops = 60 / settings.rail_kmh, settings.stop_minutes * (rank[upper] - rank[lower] - 1)
        terms: list[Term] = [
            (sign * per_km * (high[station] - low[station]), self.along[station - len(old), 0])
            for sign, station in ((1, upper), (-1, lower))
            if station >= len(old)
        ]
        span = (stops + per_km * max(low[upper] - high[lower], 0.0), stops + per_km * (high[upper] - low[lower]))
        return stops + per_km * (low[upper] - low[lower]), terms, span

    def _ridership_follows_the_logit(self, model: Model) -> None:
        settings = self.problem.settings
        slope, shift = settings.logit_slope, math.log(settings.logit_scale)
        for pair, known in enumerate(self.breakpoints):
            # Chords lie above the curve before its turning point, and tangents after it.
            turn = min(max(shift / slope if slope else 0.0, min(known)), max(known))
            points = np.array(sorted(known | {turn}))
            shares = expit(slope * points - shift)
            pieces = [
                (points[i], points[j], points[[i]], shares[[i]], (shares[[j]] - shares[i]) / (points[j] - points[i]))
                for i, j in pairwise(np.flatnonzero(points <= turn))
            ]
            if turn < points[-1] or not pieces:
                late = points >= turn
                pieces.append((turn, points[-1], points[late], shares[late], slope * (shares * (1 - shares))[late]))
            chosen = model.variables(len(pieces), upper=1.0, integer=True)
            saving = model.variables(len(pieces), lower=-math.inf)
            share = model.variables(len(pieces), cost=-self.problem.demand.trips[pair])
            model.add(model.rows(1, 1.0, 1.0), (1.0, chosen))
            at_most_saved = model.rows(1, upper=self.problem.pair_minutes_by_road[pair])
            model.add(at_most_saved, (1.0, saving), (1.0, self.minutes[pair]))
            for piece, (start, end, at, value, rise) in enumerate(pieces):
                model.require((1.0, saving[piece]), (-start, chosen[piece]), lower=0.0)
                model.require((1.0, saving[piece]), (-end, chosen[piece]), upper=0.0)
                model.require(
                    (1.0, share[piece]), (-rise, saving[piece]), (rise * at - value, chosen[piece]), upper=0.0
                )

    def _winners_ride_and_save_time(self, model: Model, rides: Ints) -> None:
        trips, by_road = self.problem.demand.trips, self.problem.pair_minutes_by_road
        wins = model.variables(len(trips), upper=1.0, cost=-trips, integer=True)
        margin = model.variables(len(trips), upper=_WINNING_MARGIN, cost=-trips * 1e-5 / _WINNING_MARGIN)
        model.require((1.0, margin), (-_WINNING_MARGIN, wins), upper=0.0)
        model.add(model.rows(len(trips), upper=0.0), (1.0, wins), (-1.0, rides))
        model.require((1.0, self.minutes), (1.0, margin), (self.most_delay, wins), upper=by_road + self.most_delay)
