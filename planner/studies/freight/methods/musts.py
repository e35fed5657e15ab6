"""Sets of services of which one must run. The models have a row for each, but annealing knows only single services."""

import numpy as np

from planner.core.geometry import Ints
from planner.core.solving.highs import Model
from planner.core.solving.run import Run
from planner.studies.freight.engine.network import Network, Solution
from planner.studies.freight.methods.mip import add_vehicles


def circulation(network: Network, run: Run) -> tuple[Ints | None, bool]:
    """Cheap vehicles that keep every rule and carry nothing, and whether there was the time to be sure."""
    vehicles = add_vehicles(model := Model(), network, network.services.cost)
    found = model.solve(run, 0.2)
    return None if found.values is None else found.values[vehicles].round().astype(np.int64), found.finished


def least_for_annealing(network: Network, start: Solution | None, run: Run) -> Ints:
    """Holds one service of each set for a round: the busiest that the start runs."""
    least = network.services.least.copy()
    if not (open_sets := [must for must in network.musts if not least[must].any()]):
        return least
    vehicles, flow = start.vehicles if start else circulation(network, run)[0], np.zeros(len(network.arcs.cost))
    for path in start.paths if start else ():
        flow[list(path.arcs)] += path.amount
    if vehicles is not None:
        for must in open_sets:
            least[must[np.argmax((vehicles[must] > 0) * (1 + flow[network.arc_of[must]]))]] = 1
    return least
