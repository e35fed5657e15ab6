"""A first plan that keeps the analyst's choices, or why there is none."""

from dataclasses import replace
from typing import Any

import numpy as np

from planner.core.solving.run import Change, Outcome, Run
from planner.core.words import count, listing, number, round_up, with_advice
from planner.studies.metro.edit import force_and_ban
from planner.studies.metro.lines import apart, grouped, new_lines
from planner.studies.metro.methods.building import Building
from planner.studies.metro.problem import Plan, Problem
from planner.studies.metro.rules import broken_rules

_MOST_LIFTS = 3
_SHAPE_RULES = {
    "min_stations_per_line": ("at least {} stations on a line", "Allow shorter lines"),
    "max_turn_degrees": ("bends of at most {:g}°", "Allow any bend"),
    "max_line_detour": ("a detour of at most {:g}", "Allow any detour"),
}


def _cheapest(problem: Problem, run: Run, **changes: Any) -> tuple[Plan | None, bool]:
    """The cheapest plan that keeps the choices under other settings, and whether that is proved."""
    if problem.shapes_matter:  # In the cheapest plan, every line holds something that is forced.
        most, forced = (
            changes.get("lines", problem.settings.lines),
            problem.links.forced.sum() + problem.stations.forced.sum(),
        )
        changes["lines"] = int(forced if most is None else min(most, forced))
    changed = replace(problem, settings=problem.settings.model_copy(update=changes | {"transfer_penalty": 0}))
    building = Building(changed, cost_weight=1)
    solution = building.model.solve(run, gap=0)
    return None if solution.values is None else building.plan(solution.values), solution.finished


def _conflict(message: str, mends: list[Change]) -> Outcome[Plan]:
    return Outcome(infeasible=True, messages=[with_advice(message, (mend.label for mend in mends))], mends=mends)


def _lifts(problem: Problem, stations: list[int], links: list[int]) -> list[Change]:
    """A mend for each choice on those stations and links."""
    named = [{problem.ids[station] for station in ends} for ends in (*zip(stations), *problem.ends[links])]
    made = [choice for choice in force_and_ban.listed(problem.scenario) if set(choice.stations) in named]
    return [Change(choice.undo, force_and_ban.lifted(problem.scenario, [choice])) for choice in made[:_MOST_LIFTS]]


def _against_bans(problem: Problem) -> Outcome[Plan] | None:
    for link in np.flatnonzero(problem.links.forced & ~problem.allowed).tolist():
        banned = [station for station in problem.ends[link].tolist() if problem.stations.banned[station]]
        message = f"The link {problem.link_name(link)} is forced, but the station {problem.names[banned[0]]} is banned."
        return _conflict(message, _lifts(problem, banned, [link]))
    for station in np.flatnonzero(problem.stations.forced & ~problem.served(problem.allowed)).tolist():
        links = np.flatnonzero((problem.ends == station).any(axis=1)).tolist()
        message = f"The station {problem.names[station]} is forced, but no link to it may be built."
        return _conflict(message, _lifts(problem, [station], links))
    return None


def plan_or_conflict(problem: Problem, run: Run) -> Outcome[Plan]:
    if conflict := _against_bans(problem):
        return conflict
    plan = grouped(problem, apart(problem, problem.links.forced), afresh=False)
    if not any(broken_rules(problem, plan)):
        return Outcome(plan)
    found, is_proved = _cheapest(problem, run.part(0.5))
    if found or not is_proved:
        return Outcome(found and grouped(problem, found, afresh=False))
    settings, forced = (
        problem.settings,
        [item for item in force_and_ban.listed(problem.scenario) if item.kind == "force"],
    )
    subjects, mends = listing((choice.subject for choice in forced), most=6), []
    message = f"The budget of {number(settings.budget)} {settings.money_unit} and the limits on lines both rule out"
    if dear := _cheapest(problem, run.part(0.5), budget=np.inf)[0]:
        least = round_up(problem.cost(dear.built))
        message = f"The budget of {number(settings.budget, 6)} {settings.money_unit} does not pay for"
        mends.append(Change(f"Raise the budget to {number(least, 12)} {settings.money_unit}", {"budget": least}))
    if problem.lines_matter and (free := _cheapest(problem, run.part(0.5), lines=None)[0]):
        lines = new_lines(problem, grouped(problem, free, afresh=False))
        message = message if dear else f"The limit of {count(problem.most_lines, 'new line')} cannot hold"
        mends.append(Change(f"Allow {count(lines, 'new line')}", {"lines": lines}))
    for name, (rule, label) in _SHAPE_RULES.items():
        if getattr(settings, name) is not None and _cheapest(problem, run.part(0.3), **{name: None})[0]:
            message = message if mends else f"With {rule.format(getattr(settings, name))}, no line can hold"
            mends.append(Change(label, {name: None}))
    mends.append(
        Change("Stop forcing " + ("it" if len(forced) == 1 else "them"), force_and_ban.lifted(problem.scenario, forced))
    )
    return _conflict(f"{message} what is forced: {subjects}.", mends)
