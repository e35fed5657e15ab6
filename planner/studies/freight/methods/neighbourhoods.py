"""Small mixed-integer models around the best plan. They do best where capacity is tight, and annealing worst."""

import numpy as np

from planner.core.geometry import Flags, Ints
from planner.core.solving.run import Run
from planner.studies.freight.engine.master import Master, routed
from planner.studies.freight.methods.job import Job
from planner.studies.freight.methods.rounding import dive, round_up

_FIRST_SIZE, _OVERRUN = 50, 2


# The weight of a service about which the linear model has no doubt, and the part that chance plays.
_CERTAIN, _NOISE = 0.5, 0.1


class Neighbourhoods:
    def __init__(self, job: Job, seed: int) -> None:
        self._job, self._draws, self.size = (
            job,
            np.random.default_rng(seed),
            max(float(_FIRST_SIZE), len(job.relaxed) / 6),
        )

    def _freed(self, vehicles: Ints) -> Flags:
        """Those among a few depots, and most of all where the linear model disagrees."""
        job, services = self._job, self._job.network.services
        rank = self._draws.random(job.network.depots)
        doubt = np.minimum(abs(vehicles - job.relaxed), 1)
        nearness = np.maximum(rank[services.tail], rank[services.head]) / (_CERTAIN + doubt**0.5)
        order = nearness + _NOISE * self._draws.random(len(doubt))
        return np.isin(np.arange(len(order)), np.argsort(order)[: int(self.size)])

    def _solve(self, least: Ints, most: Ints, run: Run, with_all: Run, first_dive: Run | None = None) -> bool:
        """Returns whether the model had the time that it needed. `first_dive` is the time for a quick plan."""
        job, master = self._job, Master(self._job.network, first_dive or run, least, most)
        master.add_paths(job.pool + (job.best.paths if job.best else []))
        if (settled := master.settle(most_steps=25)) is None or settled[0] >= job.objective:
            return not run.expired
        if first_dive:
            round_up(job, dive(job, master, settled[1], (least, most), self._draws, upwards=True), with_all)
        if run.expired:
            return False
        dive(job, master, settled[1], (least, most), self._draws)
        master.limit(least, most)
        found, finished = master.whole(run, job.objective * (1 - 1e-5))
        if found:
            job.offer(found)
            job.offer(routed(job.network, found.vehicles, found.paths, with_all))
        return finished

    def near_the_linear_model(self, run: Run) -> None:
        """Each vehicle of it goes up or down. Where annealing is far from a tight bound, this gets close at once."""
        job, relaxed = self._job, self._job.relaxed
        if job.pool:
            least, most = np.floor(relaxed + 1e-6).astype(np.int64), np.ceil(relaxed - 1e-6).astype(np.int64)
            # Its first plan may overrun: on a slow machine it would otherwise come to nothing.
            self._solve(least, most, run, job.run, first_dive=job.run.part(0.85, _OVERRUN * run.seconds_left))

    @property
    def is_whole(self) -> bool:
        return self.size >= len(self._job.relaxed)

    def round(self, run: Run, seconds: float) -> None:
        """With no plan yet, it keeps the vehicles that the linear model has whole."""
        job, services, best = self._job, self._job.network.services, self._job.best
        if best is None:
            self._solve(
                np.maximum(np.floor(job.relaxed + 1e-6).astype(np.int64), services.least),
                services.most,
                run.part(1, 2 * seconds),
                run,
            )
            return
        is_free = self._freed(best.vehicles)
        least, most = (np.where(is_free, limit, best.vehicles) for limit in (services.least, services.most))
        self.size = (
            min(self.size * 1.15, len(is_free))
            if self._solve(least, most, run.part(1, seconds), run)
            else self.size / 1.3
        )
