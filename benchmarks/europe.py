"""The example `europe`: its plan, its gap and pooling, against the rule that adds the best link again and again."""

import math
import time
from collections.abc import Iterator

import numpy as np

import planner
from benchmarks.measure import Plan, Row, in_own_process, within
from planner import studies
from planner.analysis.pooling import Pooling, both_ways
from planner.core.solving import solver
from planner.core.solving.run import Options, Run
from planner.core.words import about, percent
from planner.studies.expansion import problem as expansion
from planner.studies.expansion.engine.annealer import Annealer
from planner.studies.expansion.engine.paths import add_link, change_in_cost, shortest_over
from planner.studies.expansion.evaluate import evaluate
from planner.studies.expansion.problem import NEVER, Problem

_SECONDS, _NOISE = 30, 0.25
# Thousands of international rail passengers in 2019, as NationMaster lists them.
_ABROAD = {"FR": 41_485, "GB": 20_541, "DE": 17_023, "DK": 13_548, "SE": 12_472, "CH": 11_670, "AT": 10_792}
_ABROAD |= {"CZ": 7419, "LU": 7204, "SK": 4184, "IT": 2863, "PL": 1848, "ES": 1060, "BG": 1044, "FI": 639}
_ABROAD |= {"NO": 497, "LT": 427, "SI": 423}


def _grown_greedily(annealer: Annealer, dice: np.random.Generator, noise: float) -> expansion.Plan:
    """Each step takes the link with the best return, in the first year that has the money, if it pays then."""
    problem, network, sides = annealer.problem, annealer.network, np.zeros((3, len(annealer.problem.ids)), np.int64)
    plan, value = problem.nothing, annealer.objective(problem.nothing)
    shortest, free = shortest_over(network, np.flatnonzero(plan.links < NEVER)), set(problem.candidates.tolist())

    def return_of(link: int) -> float:
        add_link(trial := shortest.copy(), network, link, sides)
        ends = problem.ends[link]
        cost = problem.links.cost[link] + problem.stations.cost[ends] @ (plan.stations[ends] == NEVER)
        return float(-change_in_cost(shortest, trial, annealer.demand.riders) / cost * math.exp(noise * dice.normal()))

    def dated(link: int) -> Iterator[expansion.Plan]:
        for period in range(problem.settings.build_periods, problem.last + 1):
            larger = problem.with_first_links(np.where(np.arange(len(plan.links)) == link, period, plan.links))
            yield from () if annealer.excess(annealer.draft(larger))[1].any() else (larger,)

    while True:
        tried = (
            (link, own) for link in sorted(free, key=return_of, reverse=True)[:15] if (own := next(dated(link), None))
        )
        if not (step := next(((link, own) for link, own in tried if annealer.objective(own) < value), None)):
            return plan
        link, plan = step
        value, free = annealer.objective(plan), free - {link}
        add_link(shortest, network, link, sides)


def _greedy(problem: Problem, seed: int) -> tuple[float, float]:
    """The net present value of the plain rule, and the best of its repeats with noise in the same time as ours."""
    annealer, dice, ends = Annealer(problem, Run(), seed), np.random.default_rng(seed), time.monotonic() + _SECONDS
    plans = [_grown_greedily(annealer, dice, 0)]
    while time.monotonic() < ends:
        plans.append(_grown_greedily(annealer, dice, _NOISE))
    scored = [evaluate(problem, plan) for plan in (plans[0], min(plans, key=annealer.objective))]
    assert not any(own.broken_rules for own in scored)
    return -scored[0].objective, -scored[1].objective


def _seconds_to_a_first_line(europe: planner.Scenario) -> float:
    """The very first plan builds nothing, and does not count."""
    reports = list[planner.Result]()
    solver.solve(studies.get("expansion"), europe, Options(time_limit=5), on_progress=reports.append)
    return next((report.seconds for report in reports if report.indicators.get("new_links")), math.inf)


def _across_borders(europe: planner.Scenario, result: planner.Result) -> Iterator[Row]:
    country, ours = {row["id"]: row["country"] for row in europe.tables["cities"]}, dict.fromkeys(_ABROAD, 0.0)
    for row in solver.with_whole_tables(studies.get("expansion"), europe, result)["flows"]:
        ends = {country[row["from"]], country[row["to"]]}
        for own in ends & ours.keys() if len(ends) > 1 else ():
            ours[own] += row["riders_before"] / 1000
    modelled, counted = np.maximum(list(ours.values()), 1), np.array(list(_ABROAD.values()))
    error = math.exp(np.average(abs(np.log(modelled / counted)), weights=counted))
    yield Row("Thousands across borders, counted and ours", "; ".join(f"{c} {_ABROAD[c]}, {ours[c]:.0f}" for c in ours))
    yield Row("Their total; their error, weighted", f"{modelled.sum() / counted.sum() - 1:+.0%}; {error:.2f}")
    weaker = planner.solve(europe.replace(border_effect=0.15), time_limit=_SECONDS).indicators["net_benefit"]
    yield Row("The net present value with an effect of a border of 15%", about(weaker))


def _bounded() -> planner.Result:
    return planner.solve("europe", time_limit=60)


def run(plan: Plan) -> Iterator[Row]:
    europe = planner.load("europe")
    problem = studies.get("expansion").build(europe)
    yield within("A first plan, once the alignments are laid", _seconds_to_a_first_line(europe), 3)
    results = [planner.solve(europe, time_limit=_SECONDS, seed=seed) for seed in range(3)]
    values = [result.indicators["net_benefit"] for result in results]
    for seed, ours in enumerate(values):
        plain, repeated = _greedy(problem, seed)
        measured = f"{about(ours)} against {about(plain)} and {about(repeated)}, or {percent(ours / repeated - 1)} more"
        yield Row(
            f"Seed {seed}: our net present value, against the greedy rule's and its repeats'",
            measured,
            "higher",
            ours > repeated,
        )
    result, memory = in_own_process(_bounded)
    gap = ((result.objective or 0) - (result.bound or -math.inf)) / result.indicators["benefits"]
    yield Row("The proved gap in 60 s, as a share of the benefits", percent(gap), "10%", gap <= 0.1)
    yield Row("Memory", f"{memory:.2f} GB", "2 GB", memory <= 2)
    apart = planner.solve(both_ways(europe)[1], "search", time_limit=_SECONDS)
    yield Row("Pooling", Pooling.of(europe, results[0], apart).sentence)
    yield from _across_borders(europe, results[0])
    if plan.full:
        worst = 1 - min(values) / planner.solve(europe, time_limit=600).indicators["net_benefit"]
        yield Row("The worst of three seeds in 30 s, against ten minutes", percent(worst), "1%", worst <= 0.01)
