import math
from itertools import product

import numpy as np
import pytest

import planner
from planner.core.solving.run import Run
from planner.studies.expansion.edit import force_and_ban
from planner.studies.expansion.engine.annealer import Annealer
from planner.studies.expansion.evaluate import evaluate, read_plan
from planner.studies.expansion.methods import benders, one_network, start
from planner.studies.expansion.methods.job import Job
from planner.studies.expansion.methods.riding import travel_of
from planner.studies.expansion.problem import NEVER, Plan, build
from planner.studies.expansion.rules import broken_rules
from tests.studies.expansion.scenarios import as_forecast, random_country


def optimum_by_trying_all(scenario):
    problem, best = build(scenario), math.inf
    for periods in product([*range(1, problem.last + 1), NEVER], repeat=len(problem.candidates)):
        links = problem.links.today
        links[problem.candidates] = periods
        first_links = problem.with_first_links(links).stations
        for stations in product(
            *({first, max(first - 1, 1)} if 0 < first < NEVER else {first} for first in first_links)
        ):
            if not any(broken_rules(problem, plan := Plan(np.array(stations), links))):
                best = min(best, evaluate(problem, plan).objective)
    return best


@pytest.mark.parametrize("seed", range(56))
def test_the_proof_and_every_coarser_bound_agree_with_trying_all_plans(seed):
    scenario = random_country(seed, link_count=4)
    if seed >= 40:
        scenario = random_country(seed, periods=4, link_count=3).replace(build_periods=2 + seed % 4 // 3)
    scenario = as_forecast(scenario, seed) if 24 <= seed < 48 else scenario
    optimum, result = optimum_by_trying_all(scenario), planner.solve(scenario, time_limit=120)
    if optimum == math.inf:
        assert result.status == "infeasible"
        return
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, rel=1e-4))
    problem = build(scenario)
    first = Job(problem, Run(), start.plan_or_conflict(problem, Run()).plan)
    trips = travel_of(first)
    one_network.bound_by_stations(first, trips, first.run)
    assert -math.inf < first.bound <= optimum + 1e-7 * abs(optimum) + 1e-9
    tangents = one_network.tangents(Job(problem, Run(), read_plan(problem, result.tables)), trips, Run())
    for block_ends in ([2], [1, 2]) if problem.last == 2 else ([4], [2, 4], [3, 4], [1, 2, 3, 4]):
        job = Job(problem, Run(), start.plan_or_conflict(problem, Run()).plan)
        benders.bound_in_blocks(job, np.array(block_ends), trips, tangents if len(block_ends) < problem.last else ())
        assert job.bound <= optimum + 1e-7 * abs(optimum) + 1e-9
    assert job.bound >= optimum - 1e-4 * abs(optimum) - job.noise


@pytest.mark.parametrize("seed", range(8))
def test_a_choice_never_improves_the_optimum(seed):
    scenario = random_country(seed, size=5, periods=3, link_count=8).replace(budget=500)
    free, link = planner.solve(scenario, time_limit=120), next(r for r in scenario.tables["links"] if not r["existing"])
    outcomes = [
        planner.solve(
            scenario.replace(**force_and_ban.choose(scenario, (link["from"], link["to"]), kind)), time_limit=120
        )
        for kind in ("force", "ban")
    ]
    # The link is built or it is not, so one of the two choices costs nothing.
    best = min((outcome.objective for outcome in outcomes if outcome.has_plan), default=None)
    assert best == pytest.approx(free.objective, rel=2e-4)


@pytest.mark.parametrize("seed", range(16))
def test_the_search_keeps_its_running_objective_true(seed):
    scenario = random_country(seed, size=12, periods=4, link_count=40).replace(budget=900)
    scenario = scenario.replace(build_periods=2, years=[]) if seed % 3 == 1 else scenario
    problem = build(as_forecast(scenario, seed) if seed >= 10 else scenario)
    found = (annealer := Annealer(problem, Run(), seed)).round(None, 10_000, temperature=20)
    verdict = evaluate(problem, found.plan)
    thrift = (annealer.rules.cost_weight - problem.cost_weight) * annealer.cost(found.plan)
    assert (verdict.broken_rules, verdict.objective + thrift) == ([], pytest.approx(found.objective, rel=1e-9))
