"""Fits the plan of an earlier scenario to this one."""

import numpy as np

from planner.core.scenario.tables import Tables
from planner.core.solving.run import MENDING_SECONDS, Run
from planner.studies.expansion.engine.annealer import Annealer
from planner.studies.expansion.explain.conflicts import plain_conflict
from planner.studies.expansion.problem import NEVER, Plan, Problem
from planner.studies.expansion.rules import broken_rules

# Moves, and heat against the worth of a usual link. The second is for a plan that the first cannot save.
_ROUNDS = ((6_000, 0.03), (12_000, 0.15))


def _carried_over(problem: Problem, tables: Tables) -> Plan:
    """What of it may still be built, and all that is forced. It may break the other rules."""
    numbers, links = {city: index for index, city in enumerate(problem.ids)}, np.full(len(problem.km), NEVER)
    for row in tables["links"]:
        if row["period"] and row["from"] in numbers and row["to"] in numbers:
            link = problem.link_between[numbers[row["from"]], numbers[row["to"]]]
            if link in problem.candidates:
                links[link] = max(row["period"], problem.settings.build_periods, problem.links.dated[link])
    links[links < NEVER] = np.minimum(links[links < NEVER], problem.last)
    plan = problem.with_first_links(np.minimum.reduce([links, problem.links.today, problem.links.due]))
    for row in tables["stations"]:
        if row["period"] and (city := numbers.get(row["city"])) is not None:
            plan.stations[city] -= plan.stations[city] == row["period"] + 1
    return plan


def mended(problem: Problem, run: Run) -> Plan | None:
    """The run's start, after a short and cool round. None if it has none, or that does not make it keep the rules."""
    if not run.start or not len(problem.candidates) or plain_conflict(problem):
        return None
    plan, annealer = _carried_over(problem, run.start), Annealer(problem, run, run.seed)
    worth = annealer.worth_of_a_link(plan, annealer.objective(plan))
    for moves, heat in _ROUNDS:
        annealer.run = run.part(0.2, at_most=MENDING_SECONDS)
        found = annealer.round(plan, moves, heat * worth)
        if found and not any(broken_rules(problem, found.plan)):
            is_a_loss = annealer.objective(problem.nothing) <= annealer.objective(found.plan)
            return problem.nothing if is_a_loss and not any(broken_rules(problem, problem.nothing)) else found.plan
    return None
