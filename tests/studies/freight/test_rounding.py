import numpy as np
import pytest

import planner
from planner import studies
from planner.core.solving.run import Run
from planner.studies.freight.engine.master import Master
from planner.studies.freight.methods.job import Job
from planner.studies.freight.methods.rounding import dive
from tests.support import cases


@pytest.mark.parametrize(("case", "optimum"), cases("freight"))
def test_a_dive_upwards_alone_gives_a_plan_that_keeps_the_rules(case, optimum):
    scenario = planner.load(case)
    study = studies.get(scenario.study)
    job = Job(study.build(scenario), Run())
    limits = job.network.services.least, job.network.services.most
    master = Master(job.network, job.run, *limits)
    bound, values = master.settle()
    vehicles = dive(job, master, values, limits, np.random.default_rng(0), upwards=True)
    assert vehicles == pytest.approx(job.best.vehicles, abs=1e-6)
    scored = study.evaluate(job.problem, job.plan())
    assert not scored.broken_rules and scored.objective == pytest.approx(job.objective)
    assert bound - 1e-3 <= optimum <= scored.objective + 1e-3
