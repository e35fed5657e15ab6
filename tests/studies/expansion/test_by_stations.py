import numpy as np
import pytest

import planner
from planner import studies
from planner.core.solving.run import Run
from planner.studies.expansion.methods import year_by_year
from planner.studies.expansion.methods.job import Job
from planner.studies.expansion.methods.riding import travel_of


def country(places, **settings):
    cities = [
        {"id": rank, "x": x, "y": y, "population": people, "existing": is_old}
        for rank, (x, y, people, is_old) in enumerate(places)
    ]
    return planner.load({"study": "expansion", "crs": "plane", "tables": {"cities": cities}, "settings": settings})


def bounded(scenario):
    problem = studies.get("expansion").build(scenario)
    job = Job(problem, Run(600), problem.nothing)
    year_by_year.tighten(job, travel_of(job), routes_trips=False)
    return job


@pytest.mark.parametrize("old", [0, 1, 3])
@pytest.mark.parametrize("seed", range(3))
def test_the_bound_holds_for_proved_optima(seed, old):
    random = np.random.default_rng(seed)
    places = [(*random.uniform(0, 400, 2).tolist(), random.lognormal(14.5, 0.7), rank < old) for rank in range(7)]
    scenario = country(places, periods=2, budget=7000)
    best = planner.solve(scenario, "mip", time_limit=600)
    assert best.status == "optimal" and best.indicators["new_links"]
    assert 0 < bounded(scenario).bound <= best.objective * (1 + 1e-6)


def test_a_ring_that_the_network_cannot_reach_gains_nothing():
    ring = [(900, 0, 5e6, False), (950, 0, 5e6, False), (925, 40, 5e6, False)]
    job = bounded(country([(0, 0, 3e6, True), (50, 0, 3e6, False), *ring], periods=1, budget=9000))
    near_only = planner.solve(job.problem.scenario, "mip", time_limit=600)
    assert near_only.indicators["operation"] - 1 <= job.bound <= near_only.objective
    assert [job.problem.link_name(link) for link in job.favourites] == ["0–1"]
