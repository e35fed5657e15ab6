"""Lets the points of a sweep borrow each other's plans, since a search may be luckier at one than at the next."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from planner import studies
from planner.core.scenario.faults import InputError
from planner.core.scenario.scenario import Scenario
from planner.core.solving import solver
from planner.core.solving.result import Result
from planner.core.solving.run import TOLERANCE

_BORROWED = "This plan was found at another point, and beats what the search found at this one."


def is_borrowed(result: Result) -> bool:
    return _BORROWED in result.messages


def share_plans(scenarios: Sequence[Scenario], results: Sequence[Result]) -> list[Result]:
    """Gives each point another's plan where that keeps the point's rules and beats its own, and says so."""
    shared, offers = list(results), list(_offers(scenarios))
    tried: dict[tuple[int, int], Result] = {}
    has_changed = True
    while has_changed:
        has_changed = False
        for taker, giver, only_budgets_differ in offers:
            own, other = shared[taker], shared[giver]
            if tried.get((taker, giver)) is other or (
                only_budgets_differ and cannot_help(scenarios[taker], own, other)
            ):
                continue
            tried[taker, giver] = other
            shared[taker] = better_of(scenarios[taker], own, other)
            has_changed |= shared[taker] is not own
    return [
        now if now is own else replace(now, messages=[*now.messages, _BORROWED])
        for own, now in zip(results, shared, strict=True)
    ]


def _offers(scenarios: Sequence[Scenario]) -> Iterator[tuple[int, int, bool]]:
    """Between neighbours in the value of one setting, and between all points that differ only in their budget."""
    settings = [scenario.settings for scenario in scenarios]
    for name in settings[0] if settings else ():
        lines: dict[str, list[int]] = {}
        for index, values in enumerate(settings if any(other[name] != settings[0][name] for other in settings) else ()):
            lines.setdefault(repr(values | {name: None}), []).append(index)
        order = [(values[name] is None, values[name]) for values in settings]
        for line in lines.values():
            line.sort(key=order.__getitem__)
            if name == "budget":
                yield from ((taker, giver, True) for taker in line for giver in reversed(line) if giver != taker)
            else:
                yield from ((taker, giver, False) for giver, taker in (*pairwise(line), *pairwise(reversed(line))))


def _is_better(scenario: Scenario, objective: float | None, than: float | None) -> bool:
    if objective is None or than is None:
        return objective is not None
    return (objective - than) * (1 if studies.get(scenario.study).maximises(scenario) else -1) > 1e-9 * abs(than)


def cannot_help(scenario: Scenario, own: Result, other: Result) -> bool:
    """A budget changes neither a plan's objective nor its cost, so most plans need no scoring."""
    is_too_dear = other.indicators.get("cost", 0) > scenario.settings["budget"] + TOLERANCE
    return is_too_dear or not _is_better(scenario, other.objective, own.objective)


def better_of(scenario: Scenario, own: Result, other: Result) -> Result:
    """`other` may answer another scenario, and is scored again for this one."""
    if own.status == "infeasible" or (own.gap == 0 and own.has_plan) or not other.has_plan:
        return own
    study = studies.get(scenario.study)
    try:
        borrowed = solver.score(study, scenario, other.tables)
    except InputError:
        return own
    if not (borrowed.has_plan and _is_better(scenario, borrowed.objective, own.objective)):
        return own
    credited = replace(borrowed, method=own.method, seconds=own.seconds, seed=own.seed, iterations=own.iterations)
    return solver.with_bound(credited, own.bound, study.maximises(scenario))
