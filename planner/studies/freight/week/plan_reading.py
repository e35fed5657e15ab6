"""Reads a plan from its tables."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from planner.core.scenario.faults import Fault, InputError
from planner.core.scenario.tables import read_rows
from planner.core.solving.run import Run
from planner.studies.freight.week.journeys import KINDS
from planner.studies.freight.week.model import Itinerary, Move, Plan, Spot, Week
from planner.studies.freight.week.problem import Problem
from planner.studies.freight.week.schema import IDLE, ITINERARIES, TRAINS


def _move(week: Week, given: Any) -> Move | None:
    if not isinstance(given, dict) or (kind := given.get("move")) not in KINDS:
        return None
    if kind == "ride":
        return None if (train := week.train_in(given)) is None else Move("ride", train)
    by = str(given.get("terminal") or given.get("mode") or "")
    return Move(kind, by) if by in {"collect": week.terminals, "idle": week.modes}.get(kind, {"": ""}) else None


def read_plan(problem: Problem, tables: Mapping[str, Any]) -> Plan:
    if "trains" not in tables:
        raise InputError(Fault("the plan has no table of trains", "Give one, with the columns path and mode"))
    week, faults, plan = problem.week, list[Fault](), Plan([], Counter[Spot](), [])
    trains, idle, itineraries = (
        read_rows(table, tables.get(table.name, []), faults) for table in (TRAINS, IDLE, ITINERARIES)
    )
    if faults:
        raise InputError(faults)
    for index, row in enumerate(trains):
        if (train := week.train_in(row)) is None:
            faults.append(TRAINS.fault(index, row, "no train path has that id and mode", "Correct it"))
        plan.trains.append(train or 0)
    for index, row in enumerate(idle):
        if row["terminal"] not in week.terminals or row["mode"] not in week.modes or row["period"] > week.periods:
            faults.append(IDLE.fault(index, row, "the scenario has no such terminal, period or mode", "Correct it"))
        plan.idle[row["terminal"], row["period"] - 1, row["mode"]] += row["trains"]
    for index, row in enumerate(itineraries):
        moves = [_move(week, move) for move in row["moves"]] if isinstance(row.get("moves"), list) else [None]
        if None in moves or row["demand"] > len(week.demand):
            faults.append(
                ITINERARIES.fault(index, row, "its demand or its moves are not of this scenario", "Leave the table out")
            )
        plan.itineraries.append(Itinerary(row["demand"] - 1, row["containers"], tuple(filter(None, moves))))
    if faults:
        raise InputError(faults)
    if "itineraries" in tables:
        return plan
    from planner.studies.freight.engine.master import routed  # It loads the compiler.

    solution = routed(problem.network, problem.space_time.vehicles_of(plan), [], Run())
    return replace(plan, itineraries=problem.plan_of(solution).itineraries) if solution else plan
