import math
from itertools import product

import numpy as np
import pytest

import planner
from planner.core.solving.run import Run
from planner.studies.expansion.edit import force_and_ban
from planner.studies.expansion.engine.annealer import Annealer
from planner.studies.expansion.evaluate import evaluate
from planner.studies.expansion.methods import benders, start
from planner.studies.expansion.methods.job import Job
from planner.studies.expansion.problem import NEVER, Plan, build
from planner.studies.expansion.rules import broken_rules
from tests.studies.expansion.scenarios import random_country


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


@pytest.mark.parametrize("seed", range(24))
def test_the_proof_and_every_coarser_bound_agree_with_trying_all_plans(seed):
    scenario = random_country(seed, link_count=4)
    optimum, result = optimum_by_trying_all(scenario), planner.solve(scenario, time_limit=120)
    if optimum == math.inf:
        assert result.status == "infeasible"
        return
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, rel=1e-4))
    problem = build(scenario)
    for block_ends in ([2], [1, 2]):
        job = Job(problem, Run(), start.plan_or_conflict(problem, Run()).plan)
        benders.bound_in_blocks(job, np.array(block_ends), in_whole_links=True)
        assert job.bound <= optimum * (1 + 1e-7)
    assert job.bound >= optimum * (1 - 1e-4)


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


@pytest.mark.parametrize("seed", range(10))
def test_the_search_keeps_its_running_objective_true(seed):
    problem = build(random_country(seed, size=12, periods=4, link_count=40).replace(budget=900))
    found = Annealer(problem, Run(), seed).round(None, 10_000, temperature=20)
    verdict = evaluate(problem, found.plan)
    assert (verdict.broken_rules, verdict.objective) == ([], pytest.approx(found.objective, rel=1e-9))
