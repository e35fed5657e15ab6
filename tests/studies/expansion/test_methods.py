import pytest

import planner
from planner.core.solving.run import Run
from planner.studies.expansion.methods import benders, start
from planner.studies.expansion.methods.job import Job
from planner.studies.expansion.problem import build
from tests.studies.expansion.scenarios import chain
from tests.support import CASES, cases


@pytest.mark.parametrize(("path", "optimum"), cases("expansion"))
def test_mip_proves_each_optimum_and_search_finds_it(path, optimum):
    proved, searched, scattered = (
        planner.solve(path, method, time_limit=120) for method in ("mip", "search", "scatter")
    )
    assert (proved.status, searched.status, searched.bound) == ("optimal", "feasible", None)
    assert [proved.objective, searched.objective] == pytest.approx([optimum] * 2, rel=1e-6)
    assert optimum * (1 - 1e-6) <= scattered.objective <= optimum * 1.06


@pytest.mark.parametrize(("path", "optimum"), cases("expansion"))
def test_the_decomposition_needs_no_good_start(path, optimum):
    problem = build(planner.load(path))
    job = Job(problem, Run(), start.first_plan(problem, Run()))
    benders.tighten(job)
    assert [job.objective, job.bound] == pytest.approx([optimum] * 2, rel=1e-4)


def test_a_seeded_search_repeats():
    one, again, other = (
        planner.solve(CASES / "large" / "expansion-47x15.json", seed=seed, iterations=2) for seed in (1, 1, 2)
    )
    assert (one.iterations, one.tables) == (2, again.tables)
    assert one.tables != other.tables


def test_among_equal_orders_the_busiest_link_comes_first():
    result = planner.solve(chain(operation="final", budget=30, period_share_max=0.5, max_link_km=10))
    assert [(row["name"], row["period"]) for row in result.tables["links"]] == [("B–C", 1), ("C–D", 2), ("A–B", 0)]


@pytest.mark.parametrize("name", ["spain-today", "spain-2005", "spain-2005-paper"])
def test_each_example_has_a_plan_that_scores_the_same(name):
    result = planner.solve(name, iterations=1)
    assert result.indicators["new_links"] > 5
    assert planner.score(name, result).indicators == pytest.approx(result.indicators)


def test_madrid_barcelona_carries_ten_million_trips():
    problem = build(planner.load("spain-today"))
    madrid, barcelona = map(problem.ids.index, ("Madrid", "Barcelona"))
    assert problem.trips[madrid, barcelona] + problem.trips[barcelona, madrid] == pytest.approx(1e7, rel=0.01)
    assert problem.km[problem.links.existing].sum() == pytest.approx(3966, rel=0.05)
