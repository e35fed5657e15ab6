"""Fits the plan of an earlier scenario to this one."""

import numpy as np

from planner.core.solving.run import MENDING_SECONDS
from planner.studies.freight.engine.annealer import Annealer
from planner.studies.freight.engine.master import routed
from planner.studies.freight.methods.job import Job
from planner.studies.freight.methods.rounding import nearest_circulation

_MOVES, _HEAT = 500, 0.012  # Against the cost of a usual vehicle.


def mend(job: Job) -> None:
    """Offers the services of the run's start, with the loads routed afresh, after a short and cool round."""
    network, services, run = job.network, job.network.services, job.run.part(0.3)
    if not (run.start and len(network.loads.amount) and len(services.cost)):
        return
    vehicles = nearest_circulation(network, job.problem.vehicles_in(run.start), run)
    if vehicles is None or not (found := routed(network, vehicles, [], run)):
        return
    heat = _HEAT * float(services.cost.mean()) or 1.0
    each, briefly = np.arange(len(services.cost)), run.part(1, at_most=MENDING_SECONDS)
    cooled = Annealer(network, run.seed).round(found, each, (heat, heat), _MOVES, briefly)
    job.offer(min(found, cooled or found, key=network.cost))
