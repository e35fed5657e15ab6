"""The Metro study against its targets, and its two formulations against each other."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import planner
from benchmarks.measure import (
    CASES,
    Plan,
    Row,
    against_ten_minutes,
    beside_baselines,
    in_own_process,
    in_workers,
    objective,
)
from planner.core.solving.highs import Relaxation
from planner.core.solving.run import Options, Run
from planner.core.words import number
from planner.running.task import Task
from planner.studies.metro.methods.job import Job
from planner.studies.metro.methods.mip import formulation
from planner.studies.metro.problem import build

# By budget: a known plan, and plain HiGHS's bound after 60 s.
_SEVILLE = {
    1000: (261_052.4, 234_494),
    2000: (195_487.2, 168_784),
    3000: (124_044.6, 113_784),
    5000: (25_582.7, 25_215),
    10_000: (9_713.0, 9_713.0),
}


def city(size: int, link_count: int, budget: float) -> dict[str, Any]:
    """Stations that are denser in the centre, each linked to its nearest few."""
    random = np.random.default_rng(0)
    xy = random.normal(0, 4, (size, 2))
    gaps = np.linalg.norm(xy[:, None] - xy, axis=2)
    ranks = gaps.argsort(axis=1).argsort(axis=1)
    pairs = sorted(zip(*np.triu_indices(size, 1), strict=True), key=lambda ends: min(ranks[ends], ranks[ends[::-1]]))
    stations = [
        {"id": n, "x": x, "y": y, "population": random.uniform(2e3, 3e4)} for n, (x, y) in enumerate(xy.tolist())
    ]
    links = [{"from": int(one), "to": int(other)} for one, other in pairs[:link_count]]
    tables = {"stations": stations, "links": links}
    return {"study": "metro", "crs": "plane", "tables": tables, "settings": {"budget": budget}}


def large_city() -> planner.Scenario:
    return planner.load(city(100, 400, 7000))


def _solve_large_city(seed: int) -> planner.Result:
    return planner.solve(large_city(), time_limit=30, seed=seed)


def _relaxations(name: str, scenario: planner.Scenario) -> Row:
    problem = build(scenario)
    job = Job(problem, Run(), problem.today)
    weak, strong = (Relaxation(formulation(job, strong).model, Run()).solve().bound for strong in (False, True))
    best = objective(planner.solve(scenario, "search", iterations=8))
    return Row(
        f"{name}: the classic relaxation; the strong; the best plan", "; ".join(map(number, (weak, strong, best)))
    )


def _seville(seville: planner.Scenario, full: bool) -> Iterator[Row]:
    for budget, (known, plain_bound) in _SEVILLE.items():
        found = objective(planner.solve(seville.replace(budget=budget), time_limit=5))
        yield Row(f"Seville at {budget:,} in 5 s", number(found, 7), number(known, 7), found <= known + 0.05)
        if full:
            result = planner.solve(seville.replace(budget=budget), time_limit=60)
            measured, is_met = (
                f"{number(result.bound or 0)} in {result.seconds:.0f} s",
                (result.bound or 0) >= plain_bound - 0.05,
            )
            yield Row("Its bound in 60 s", measured, number(plain_bound), is_met)


def run(plan: Plan) -> Iterator[Row]:
    timed = [("100 stations in 30 s", large_city())]
    yield _relaxations("`metro-3-lines`", planner.load(CASES / "metro-3-lines.json"))
    example = planner.load("seville-metro")
    yield beside_baselines("The example in 10 s", planner.solve(example), example, "mip_classic")
    if plan.outside:
        seville, small = (planner.load(plan.outside / "metro" / f"{name}.json") for name in ("seville", "r1"))
        yield from (
            _relaxations(f"R1 at {budget}, 3 lines", small.replace(budget=budget, lines=3)) for budget in (20, 40)
        )
        yield from _seville(seville, plan.full)
        timed.append(("Seville with four lines and a penalty in 10 s", seville.replace(lines=4, transfer_penalty=0.8)))
    # Counting rounds makes the search go on, where it would stop once its starts agree.
    tasks = [Task(scenario, Options("search", 600, seed=9, iterations=10**6)) for _, scenario in timed if plan.full]
    long = [*in_workers(tasks), None, None]
    solved = [in_own_process(_solve_large_city, seed) for seed in range(3 if plan.full else 1)]
    yield against_ten_minutes(timed[0][0], [objective(result) for result, _ in solved], long[0], 0.01)
    memory = max(memory for _, memory in solved)
    yield Row("Its memory", f"{memory:.2f} GB", "1 GB", memory < 1)
    for what, scenario in timed[1:]:
        found = [objective(planner.solve(scenario, seed=seed)) for seed in range(3)]
        yield against_ten_minutes(what, found, long[1], 0.005)
