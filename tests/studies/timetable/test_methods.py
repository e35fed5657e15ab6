import itertools

import numpy as np
import pytest
from hypothesis import given, settings

import planner
from planner.core.solving.run import Run
from planner.studies.timetable.evaluate import Waits
from planner.studies.timetable.methods import auto, mip
from planner.studies.timetable.methods.job import Job
from planner.studies.timetable.problem import build
from tests.studies.timetable.feeds import change, files, networks, scenario
from tests.support import CASES


@pytest.mark.parametrize(("number", "before", "optimum"), [(1, 3007.8301, 2434.7742), (2, 960.0214, 736.4244)])
@pytest.mark.parametrize("method", ["auto", "mip", "tabu", "search"])
def test_each_case_reaches_its_optimum(number, before, optimum, method):
    result = planner.solve(CASES / f"timetable-{number}.json", method, time_limit=100)
    assert (result.indicators["before"], result.objective) == pytest.approx((before, optimum), rel=1e-6)
    assert result.status == "optimal" or method in ("tabu", "search")


@given(networks())
@settings(max_examples=25)
def test_the_tables_equal_the_scorer_and_the_methods_agree_with_listing_every_plan(network):
    problem = build(network)
    costs = Job(problem, Run()).costs
    plans = [np.array(chosen, int) for chosen in itertools.product(range(5), repeat=len(costs.own))]
    tabulated = np.array([costs.objective(chosen) for chosen in plans])
    for rank in np.flatnonzero(np.isfinite(tabulated))[::7]:
        assert tabulated[rank] == pytest.approx(Waits(problem, costs.plan(plans[rank])).hours.sum())
    for method in ("auto", "tabu", "search"):
        result = planner.solve(network, method, iterations=4)
        assert result.objective == pytest.approx(tabulated.min()) and result.objective <= result.indicators["before"]
        assert not any(
            row["minutes"] for row in result.tables["shifts"] if row["route"] in network.settings["fixed_routes"]
        )
    if len(costs.own):
        auto.tighten(job := Job(problem, Run()), job.run)
        assert job.bound <= tabulated.min() + 1e-9
        mip.prove(job)
        assert (job.objective, job.is_proved) == (pytest.approx(tabulated.min(), rel=1e-4), True)


@pytest.mark.parametrize("method", ["auto", "mip", "tabu", "search"])
def test_of_equal_plans_the_one_that_moves_least_wins(method):
    feed = files(X=("A 007", [480]), Y=("007 B", [493]), Z=("C D", [480]))
    result = planner.solve(scenario(feed, [change("X", "Y")]), method)
    assert (result.objective, sum(abs(row["minutes"]) for row in result.tables["shifts"])) == (0, 3)
