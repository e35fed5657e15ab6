"""Fits the plan of an earlier scenario to this one."""

from planner.core.scenario.tables import Row
from planner.core.solving.run import MENDING_SECONDS, Run
from planner.studies.metro.engine.annealer import Annealer
from planner.studies.metro.engine.winnable_trips import Pairs
from planner.studies.metro.evaluate import objective_of
from planner.studies.metro.lines import apart
from planner.studies.metro.problem import Plan, Problem
from planner.studies.metro.rules import broken_rules
from planner.studies.metro.travel import Travel

_MOVES, _COOL, _WARM = 8_000, 0.05, 0.15  # Heats are against the worth of a usual link.


def _carried_over(problem: Problem, links: list[Row]) -> Plan:
    """What of it may still be built, and all that is forced. It may break the other rules."""
    numbers, lines = {name: rank for rank, name in enumerate(problem.ids)}, apart(problem, problem.links.forced).lines
    named = {name: line for line, name in enumerate(problem.old_lines)}
    for row in links:
        if not row["existing"] and row["from"] in numbers and row["to"] in numbers:
            link = int(problem.link_between[numbers[row["from"]], numbers[row["to"]]])
            if link in problem.candidates:
                lines[link] = named.setdefault(row["line"], len(problem.old_lines) + link)
    return Plan(lines)


def _with_fewer_lines(problem: Problem, links: list[Row]) -> Plan | None:
    """The busiest that keep the rules. Where lines must be long, no cool round takes one away link by link."""
    lines = list(dict.fromkeys(row["line"] for row in links))
    fewer = ([row for row in links if row["line"] in lines[:count]] for count in reversed(range(len(lines))))
    plans = (_carried_over(problem, rows) for rows in fewer)
    return next((plan for plan in plans if not any(broken_rules(problem, plan))), None)


def mended(problem: Problem, pairs: Pairs, today: Travel, run: Run) -> Plan | None:
    """The run's start, after a short and cool round. None if it has none, or that does not make it keep the rules."""
    if not run.start or not len(problem.candidates):
        return None
    links, annealer = run.start["links"], Annealer(problem, pairs, run.seed)
    plan = _carried_over(problem, links)
    worth = annealer.worth_of_a_link(plan, objective_of(problem, plan, today=today))

    def cooled(start: Plan, heat: float) -> Plan | None:
        found = annealer.round(start, _MOVES, heat, worth, run.part(0.2, at_most=MENDING_SECONDS))
        return found if found and not any(broken_rules(problem, found)) else None

    return cooled(plan, _COOL) or cooled(_with_fewer_lines(problem, links) or plan, _WARM)
