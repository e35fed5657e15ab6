"""The Expansion study against its targets and its paper's heuristic."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

import planner
from benchmarks.measure import CASES, Plan, Row, in_own_process, in_workers, objective, timed, with_first_plan, within
from planner.analysis import budget_curve
from planner.core.solving.run import Options
from planner.core.words import number
from planner.running.plan_sharing import share_plans
from planner.running.task import Task
from planner.studies.expansion.problem import build
from planner.studies.expansion.show import budget_steps

_YEARLY = ("spain-today", "spain-2005")


def papers_recipe(size: int, periods: int, seed: int) -> planner.Scenario:
    """Its section 3. The yearly cap, the unit of demand and the cost without rail are ours."""
    random = np.random.default_rng(seed)
    xy, old = random.uniform((-10, 30), (3, 50), (size, 2)).tolist(), size // 10
    cities = [
        {"id": city, "x": x, "y": y, "population": random.uniform(5e4, 1e6), "station_cost": random.uniform(10, 50)}
        | {"existing": city < old, "open_by": periods}
        for city, (x, y) in enumerate(xy)
    ]
    links = [{"from": start, "to": end, "existing": True} for start, end in pairwise(range(old))]
    settings: dict[str, object] = {
        "periods": periods,
        "link_cost_per_km": random.uniform(5, 15),
        "inflation": 0.031,
        "detour": 1,
    }
    settings |= {"operation": "final", "discount_rate": 0, "min_coverage": 0.9, "gravity_scale": 1e-8}
    settings |= {"first_rate": 5e-4, "inner_rate": 5e-5, "last_rate": 5e-4, "unserved_rate": 1e-3}
    scenario = planner.load({"study": "expansion", "tables": {"cities": cities, "links": links}, "settings": settings})
    shortest, longest = np.percentile(build(scenario).km, [10, 90]).tolist()
    budget = 30 * size + longest * size * scenario.settings["link_cost_per_km"]
    return scenario.replace(min_link_km=shortest, max_link_km=longest, budget=budget, period_share_max=0.1)


def _spain(name: str, long: planner.Result | None, more_seeds: tuple[int, ...]) -> Iterator[Row]:
    scenario = planner.load(name)
    first, result = with_first_plan(scenario)
    yield within(f"`{name}`: a valid plan", first, 2)
    found = [objective(result), *(objective(planner.solve(scenario, seed=seed)) for seed in more_seeds)]
    yield Row(f"`{name}` in 10 s: each seed; the first's gap", f"{', '.join(map(number, found))}; {result.gap:.2%}")
    if name not in _YEARLY and result.bound:
        above = max(found) / result.bound - 1
        yield Row(f"`{name}`: the worst seed against the bound", f"{above:.2%}", "0.5%", above <= 0.005)
    elif long:
        above = max(found) / objective(long) - 1
        measured = f"{above:.2%} above {number(objective(long))}"
        yield Row(f"`{name}`: the worst seed against ten minutes", measured, "0.5%", above <= 0.005)


def _large_country(method: str) -> planner.Result:
    return planner.solve(papers_recipe(100, 30, seed=0), method, time_limit=10 if method == "auto" else 3600)


def _budget_curve() -> list[planner.Result]:
    scenario = planner.load("spain-today")
    tasks = budget_curve.tasks(scenario, budget_steps.budgets(scenario), Options())
    return share_plans([task.scenario for task in tasks], in_workers(tasks))


def run(plan: Plan) -> Iterator[Row]:
    ten_minutes = [Task(planner.load(name), Options("search", 600, seed=9)) for name in _YEARLY if plan.full]
    long = dict(zip(_YEARLY, in_workers(ten_minutes), strict=False))
    for name in (*_YEARLY, "spain-2005-paper"):
        yield from _spain(name, long.get(name), (1, 2) if plan.full else ())
    result = planner.solve(CASES / "large" / "expansion-47x15.json")
    yield Row("47 cities, 15 periods, in 10 s", number(objective(result)), "807,786", objective(result) <= 807_786)
    result = planner.solve(CASES / "large" / "expansion-47x15.json", time_limit=60) if plan.full else result
    gap = f"{result.gap:.3%} in {result.seconds:.0f} s"
    yield Row("The same, the proved gap", gap, "3% in 60 s", result.gap is not None and result.gap <= 0.03)
    (ours, memory), theirs = in_own_process(_large_country, "auto"), _large_country("scatter")
    ratio = objective(ours) / objective(theirs)
    measured = f"{ratio - 1:+.1%} in {ours.seconds:.1f} s, {memory:.2f} GB; `scatter` took {theirs.seconds:.0f} s"
    yield Row("100 cities, 30 periods, against `scatter`", measured, "better, 1 GB", ratio < 1 and memory <= 1)
    seconds, points = timed(_budget_curve)
    yield within("The ten-point budget curve, from cold workers", seconds, 30, all(point.has_plan for point in points))
