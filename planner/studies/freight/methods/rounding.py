"""Turns fractions of vehicles, or vehicles that break a rule, into a plan."""

from typing import Any

import numpy as np

from planner.core.geometry import Floats, Ints
from planner.core.solving.highs import Model
from planner.core.solving.run import Run
from planner.studies.freight.engine.master import Master, routed
from planner.studies.freight.engine.network import Network, Solution
from planner.studies.freight.methods.job import Job
from planner.studies.freight.methods.mip import add_vehicles

_STEPS_IN_A_DIVE, _WORTH_COVERING = 3, 100
_ROUNDED_AT_ONCE, _RAISED_AT_ONCE = 0.25, 0.1  # Shares of the vehicles that are not whole.
_UP_FROM = 0.3  # Of a vehicle.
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


def _solved(model: Model, vehicles: Ints, run: Run, **options: Any) -> Ints | None:
    values = model.solve(run, 0.01, **options).values
    return None if values is None else values[vehicles].round().astype(np.int64)


def round_up(job: Job, fractions: Floats, run: Run) -> float:
    """Balanced vehicles that best cover the fractions, or else all that can run. Returns their cost."""
    network, services = job.network, job.network.services
    for costs in (
        services.cost - _WORTH_COVERING * services.cost.mean() * fractions,
        -network.arcs.capacity[network.arc_of],
    ):
        vehicles = add_vehicles(model := Model(), network, costs)
        if (found := _solved(model, vehicles, run)) is None:
            break
        if (cost := job.offer(routed(network, found, job.pool, run))) < np.inf:
            return cost
    return np.inf


def round_to_near(job: Job, fractions: Floats, run: Run) -> float:
    """Balanced vehicles that round all but small fractions up, where they can. Returns their cost."""
    network, costs, whole = job.network, job.network.services.cost, np.floor(fractions)
    vehicles = add_vehicles(model := Model(), network, 0 * costs)
    one_more = model.variables(len(costs), upper=1, cost=costs * (_UP_FROM - (fractions - whole)))
    more, fewer = model.variables(len(costs), cost=_UP_FROM * costs), model.variables(len(costs), cost=costs)
    model.require((1, vehicles), (-1, one_more), (-1, more), (1, fewer), lower=whole, upper=whole)
    # Its relaxation is all but whole, and on a large model these two are deaf to the clock for seconds.
    found = _solved(model, vehicles, run, mip_heuristic_run_feasibility_jump=False, mip_detect_symmetry=False)
    return np.inf if found is None else job.offer(routed(network, found, [], run))


def nearest_circulation(network: Network, wanted: Ints, run: Run) -> Ints | None:
    """Vehicles that keep every rule, with as few as can be of those wanted left out, and few others."""
    services, (matrix, least, most) = network.services, network.vehicle_rows
    wanted = np.clip(wanted, services.least, services.most)
    if ((least <= matrix @ wanted) & (matrix @ wanted <= most)).all():
        return wanted
    vehicles = add_vehicles(model := Model(), network, services.cost)
    left_out = model.variables(len(wanted), cost=2 * services.cost + services.cost.mean())
    model.add(model.rows(len(wanted), wanted), (1, vehicles), (1, left_out))
    return _solved(model, vehicles, run)
