from itertools import islice, product

import numpy as np
import pytest
from hypothesis import given, settings

import planner
from planner import studies
from planner.core.solving.run import Run
from planner.studies.freight.engine.master import Master, routed
from planner.studies.freight.engine.tolls import Tolls
from planner.studies.freight.methods.job import Job
from planner.studies.freight.methods.rounding import round_to_near
from tests.studies.freight.scenarios import design, designs, weeks


def network_of(scenario):
    return studies.get(scenario.study).build(scenario).network


def bound_by_tolls(network, aim):
    return max(bound for bound, _ in islice(Tolls(network).bounds(aim), 400))


@pytest.mark.parametrize("seed", range(6))
def test_no_choice_of_vehicles_beats_the_bound(seed):
    random = np.random.default_rng(seed)
    arcs = [(ends, *random.integers(1, (30, 5, 12)).tolist()) for ends in ("AB", "BA", "BC", "CB", "CA", "AC")]
    network = network_of(design(arcs, [("AB", 1), ("BC", 2), ("CA", 1)], balanced=bool(seed % 2)))
    matrix, least, most = network.vehicle_rows
    choices = (np.array(each) for each in product(*(range(top + 1) for top in network.services.most)))
    balanced = (each for each in choices if ((least <= matrix @ each) & (matrix @ each <= most)).all())
    optimum = min(network.cost(routed(network, each, [], Run())) for each in balanced)
    assert 0 < bound_by_tolls(network, 2 * optimum) <= optimum + 1e-6


@given(designs() | weeks())
@settings(max_examples=25)
def test_the_bound_never_passes_a_proved_optimum(scenario):
    exact, network = planner.solve(scenario, "mip"), network_of(scenario)
    if exact.has_plan and len(network.loads.amount) and len(network.services.cost):
        assert bound_by_tolls(network, 2 * exact.objective + 1) <= exact.objective + 1e-6


def test_it_comes_close_to_the_linear_model_that_it_stands_in_for():
    network = network_of(planner.load("service-network"))
    linear, _ = Master(network, Run(), network.services.least, network.services.most).settle(with_ties=False)
    assert 0.97 * linear < bound_by_tolls(network, 1.3 * linear) <= linear * (1 + 1e-9)


def test_its_vehicles_round_to_a_plan_near_the_bound():
    problem = studies.get("freight").build(planner.load("european-freight"))
    job = Job(problem, Run())
    *_, (bound, vehicles) = islice(Tolls(problem.network).bounds(2 * job.bound), 400)
    assert bound < round_to_near(job, vehicles, job.run) < 1.15 * bound
    assert not studies.get("freight").evaluate(problem, job.plan()).broken_rules
