"""Turns the linear model's fractions of vehicles into a plan."""

from typing import Any

import numpy as np

from planner.core.geometry import Floats, Ints
from planner.core.solving.highs import Model
from planner.core.solving.run import Run
from planner.studies.freight.engine.master import Master, routed
from planner.studies.freight.engine.network import Solution
from planner.studies.freight.methods.job import Job
from planner.studies.freight.methods.mip import add_vehicles

_STEPS_IN_A_DIVE, _WORTH_COVERING = 3, 100
_ROUNDED_AT_ONCE, _RAISED_AT_ONCE = 0.25, 0.1  # Shares of the vehicles that are not whole.


_NOISE = 0.1  # In vehicles, so that two dives differ.


def dive(
    job: Job,
    master: Master,
    values: Floats,
    limits: tuple[Ints, Ints],
    draws: np.random.Generator,
    upwards: bool = False,
) -> Floats:
    """Rounds the surest vehicles, a few at a time, offers the plan that comes of it, and returns its vehicles.

    To the nearest, it brings in the paths which good plans need. Upwards, it seldom leaves a load without room.
    Where it is stuck, or time is up, it offers nothing, and some vehicles are still fractions.
    """
    usual = share = _RAISED_AT_ONCE if upwards else _ROUNDED_AT_ONCE
    while len(unsure := np.flatnonzero(abs((vehicles := values[: len(limits[0])]) - vehicles.round()) > 1e-6)):
        whole = np.ceil(vehicles) if upwards else vehicles.round()
        doubts = abs(vehicles - whole)[unsure] + _NOISE * draws.random(len(unsure))
        surest = unsure[np.argsort(doubts)[: 1 + int(share * len(unsure))]]
        least, most = (limit.copy() for limit in limits)
        least[surest] = whole[surest]
        if not upwards:
            most[surest] = whole[surest]
        master.limit(least, most)
        settled = master.settle(most_steps=_STEPS_IN_A_DIVE)
        if settled is None and upwards and len(surest) == 1:
            least[surest] = most[surest] = whole[surest] - 1
            master.limit(least, most)
            settled = master.settle(most_steps=_STEPS_IN_A_DIVE)
        if settled:
            limits, values, share = (least, most), settled[1], usual
        elif upwards and len(surest) > 1:
            share /= 3
        else:
            return vehicles
    found = Solution(vehicles.round().astype(np.int64), master.paths(values))
    if job.network.cost(found) < job.objective:
        # Routed again, since flow may have used the last millionth of a vehicle.
        job.offer(routed(job.network, found.vehicles, found.paths, job.run))
    return vehicles


def round_up(job: Job, fractions: Floats, run: Run) -> float:
    """Balanced vehicles that best cover the fractions, or else all that can run. Returns their cost."""
    network, services = job.network, job.network.services
    for costs in (
        services.cost - _WORTH_COVERING * services.cost.mean() * fractions,
        -network.arcs.capacity[network.arc_of],
    ):
        vehicles = add_vehicles(model := Model(), network, costs)
        if (values := model.solve(run, 0.01).values) is None:
            break
        found = routed(network, values[vehicles].round().astype(np.int64), job.pool, run)
        if (cost := job.offer(found)) < np.inf:
            return cost
    return np.inf


def round_to_near(job: Job, fractions: Floats, run: Run, threshold: float = 0.3) -> float:
    """Balanced vehicles that round up where they can from the threshold on, and else down. Returns their cost."""
    network, costs, whole = job.network, job.network.services.cost, np.floor(fractions)
    vehicles = add_vehicles(model := Model(), network, 0 * costs)
    one_more = model.variables(len(costs), upper=1, cost=costs * (threshold - (fractions - whole)))
    more, fewer = model.variables(len(costs), cost=threshold * costs), model.variables(len(costs), cost=costs)
    model.require((1, vehicles), (-1, one_more), (-1, more), (1, fewer), lower=whole, upper=whole)
    # Its relaxation is all but whole, and on a large model these two are deaf to the clock for seconds.
    plain: dict[str, Any] = {"mip_heuristic_run_feasibility_jump": False, "mip_detect_symmetry": False}
    if (values := model.solve(run, 0.01, **plain).values) is None:
        return np.inf
    return job.offer(routed(network, values[vehicles].round().astype(np.int64), [], run))
