"""The public functions."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from planner import studies
from planner.analysis import calibration
from planner.analysis.appraisal import appraisal as appraising
from planner.analysis.appraisal.appraisal import Appraisal
from planner.analysis.calibration import Calibration
from planner.analysis.count_model import CountModel
from planner.core.garbage import without_collecting_garbage
from planner.core.scenario.faults import Fault, InputError
from planner.core.scenario.scenario import Scenario
from planner.core.solving import solver
from planner.core.solving.result import Result
from planner.core.solving.run import Options
from planner.reading import scenario_file
from planner.running import sweeps
from planner.studies.freight.week.routing.enquiry import Enquiry, Route

_Source = str | os.PathLike[str] | Mapping[str, Any]


def load(path_or_name: _Source) -> Scenario:
    """Reads a scenario file, a bundled example, or a scenario file's content as a dictionary.

    Raises `InputError` with every fault found.
    """
    if isinstance(path_or_name, Mapping):
        return scenario_file.from_dict(dict(path_or_name), Path())
    return scenario_file.load(path_or_name)


def solve(
    scenario: Scenario | _Source,
    method: str = "auto",
    *,
    time_limit: float | None = None,
    seed: int = 0,
    iterations: int | None = None,
) -> Result:
    """The best plan that the method finds within `time_limit` seconds, solved in this process."""
    scenario = _loaded(scenario)
    return solver.solve(studies.get(scenario.study), scenario, Options(method, time_limit, seed, iterations))


def score(scenario: Scenario | _Source, plan: Result | _Source) -> Result:
    """Checks and measures a plan: a result, a result file, or the plan's tables as a dictionary.

    A plan that breaks a rule comes back `infeasible`, with the rules in its messages.
    """
    scenario = _loaded(scenario)
    return solver.score(studies.get(scenario.study), scenario, _tables_of(plan, scenario))


def _tables_of(plan: Result | _Source, scenario: Scenario) -> dict[str, Any]:
    if isinstance(plan, Result):
        plan = {"study": plan.study, "tables": plan.tables}
    if isinstance(plan, Mapping):
        return scenario_file.plan_tables(dict(plan), scenario.study)
    return scenario_file.read_plan_tables(plan, scenario.study)


def appraise(
    scenario: Scenario | _Source,
    plan: Result | _Source | None = None,
    *,
    draws: int = appraising.DRAWS,
    futures: int = 0,
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
) -> Appraisal:
    """The business case of a plan, given as to `score`. With none, the scenario is solved first.

    The plan is held fixed over `draws` of what is uncertain, and chosen again in `futures`, as in a `sweep`.
    """
    scenario, options = _loaded(scenario), Options("auto", time_limit, seed, iterations)
    appraising.check(scenario, draws, seed, futures)
    plan = solve(scenario, time_limit=time_limit, seed=seed, iterations=iterations) if plan is None else plan
    if isinstance(plan, Result) and plan.objective is None:
        raise InputError(Fault("there is no plan to appraise", " ".join(plan.messages).removesuffix(".")))
    found = appraising.appraise(scenario, _tables_of(plan, scenario), draws, seed)
    return appraising.chosen_again(found, futures, options, workers, scheduler, lambda *_: None) if futures else found


def sweep(
    scenario: Scenario | _Source,
    vary: Mapping[str, Iterable[Any]],
    method: str = "auto",
    *,
    time_limit: float | None = None,
    seed: int = 0,
    iterations: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> list[Result]:
    """A result for each value in `vary`, such as `{"budget": [50, 100]}`, solved in worker processes.

    With several settings there is one for each combination, and the last setting changes fastest.
    `scheduler` is the address of a Dask cluster to use instead.
    """
    return sweeps.run(
        sweeps.tasks(_loaded(scenario), vary, Options(method, time_limit, seed, iterations)), workers, scheduler
    )


def calibrate(scenario: Scenario | _Source, fit: Iterable[str] | None = None) -> Calibration:
    """Fits a forecast to the counts in its table `observed`. The answer's `scenario` has the fitted settings.

    `fit` names the settings: by default the logit's two, and those of the gravity model if it is in use.
    """
    return calibration.calibrate(CountModel(_loaded(scenario)), fit)


@without_collecting_garbage()
def find_routes(
    scenario: Scenario | _Source,
    plan: Result,
    origin: str,
    destination: str,
    *,
    containers: float,
    ready: int | str,
    due: int | str | None = None,
    max_changes: int = 3,
    avoid: Iterable[str] = (),
    alternatives: bool = False,
) -> list[Route]:
    """The ways for a new shipment between two zones through a planned week of freight: the cheapest first.

    `ready` and `due` are periods from 1, or days' names. `avoid` names terminals or modes. With `alternatives` there
    is always an answer: the routes that are full follow, with what they lack and the cost of room, and last the road.
    """
    scenario = _loaded(scenario)
    if scenario.study != "freight" or plan.study != "freight":
        raise InputError(Fault("routes are found in a week of freight", "Give a freight scenario and its result"))
    problem = (study := studies.get("freight")).build(scenario)
    week = study.read_plan(problem, plan.tables)
    enquiry = Enquiry(problem.week, week, (origin, destination), containers, ready, due, max_changes, avoid)
    return enquiry.with_alternatives() if alternatives else enquiry.routes()


def _loaded(scenario: Scenario | _Source) -> Scenario:
    return scenario if isinstance(scenario, Scenario) else load(scenario)
