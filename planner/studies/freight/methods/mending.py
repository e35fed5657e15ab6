"""Fits the plan of an earlier scenario to this one."""

import numpy as np

from planner.core.geometry import Ints
from planner.core.solving.highs import Model
from planner.core.solving.run import MENDING_SECONDS, Run
from planner.studies.freight.engine.annealer import Annealer
from planner.studies.freight.engine.master import routed
from planner.studies.freight.engine.network import Network
from planner.studies.freight.methods.job import Job
from planner.studies.freight.methods.mip import add_vehicles

_MOVES, _HEAT = 500, 0.012  # Against the cost of a usual vehicle.


def _nearest_circulation(network: Network, wanted: Ints, run: Run) -> Ints | None:
    """Vehicles that keep every rule, with as few as can be of those wanted left out, and few others."""
    services, (matrix, least, most) = network.services, network.vehicle_rows
    wanted = np.clip(wanted, services.least, services.most)
    if ((least <= matrix @ wanted) & (matrix @ wanted <= most)).all():
        return wanted
    vehicles = add_vehicles(model := Model(), network, services.cost)
    left_out = model.variables(len(wanted), cost=2 * services.cost + services.cost.mean())
    model.add(model.rows(len(wanted), wanted), (1, vehicles), (1, left_out))
    values = model.solve(run, 0.01).values
    return None if values is None else values[vehicles].round().astype(np.int64)


def mend(job: Job) -> None:
    """Offers the services of the run's start, with the loads routed afresh, after a short and cool round."""
    network, services, run = job.network, job.network.services, job.run.part(0.3)
    if not (run.start and len(network.loads.amount) and len(services.cost)):
        return
    vehicles = _nearest_circulation(network, job.problem.vehicles_in(run.start), run)
    if vehicles is None or not (found := routed(network, vehicles, [], run)):
        return
    heat = _HEAT * float(services.cost.mean()) or 1.0
    each, briefly = np.arange(len(services.cost)), run.part(1, at_most=MENDING_SECONDS)
    cooled = Annealer(network, run.seed).round(found, each, (heat, heat), _MOVES, briefly)
    job.offer(min(found, cooled or found, key=network.cost))
