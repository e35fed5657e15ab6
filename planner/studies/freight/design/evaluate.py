"""The scorer: adds up the flows arc by arc, and checks every rule."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from planner.core.geometry import Floats
from planner.core.scenario.faults import Fault, InputError
from planner.core.scenario.tables import Row, Table, read_rows
from planner.core.solving.run import TOLERANCE, Run
from planner.core.solving.study import Evaluation
from planner.core.words import number, quoted
from planner.studies.freight.design.problem import Plan, Problem
from planner.studies.freight.design.schema import FLOWS, OPEN_ARCS


def evaluate(problem: Problem, plan: Plan) -> Evaluation:
    arcs, loads = problem.scenario.tables["arcs"], problem.scenario.tables["commodities"]
    carried, unsent = np.zeros(len(arcs)), np.zeros((len(loads), len(problem.nodes)))
    np.add.at(unsent, (np.arange(len(loads))[:, None], problem.load_ends), problem.amount[:, None] * (1, -1))
    for (load, arc), amount in plan.flows.items():
        carried[arc] += amount
        unsent[load, problem.arc_ends[arc, 0]] -= amount
        unsent[load, problem.arc_ends[arc, 1]] += amount
    fixed, moving = float(problem.fixed_cost @ plan.is_open), float(problem.unit_cost @ carried)
    indicators = {
        "cost": fixed + moving,
        "open_arcs": int(plan.is_open.sum()),
        "empty_arcs": int((plan.is_open & (carried <= TOLERANCE)).sum()),
        "utilisation": float(carried.sum() / (problem.capacity @ plan.is_open or 1)),
        "fixed_cost": fixed,
        "flow_cost": moving,
    }
    open_arcs = [
        {name: arcs[arc][name] for name in ("id", "from", "to")}
        | {"fixed_cost": float(problem.fixed_cost[arc]), "capacity": float(problem.capacity[arc])}
        | {"name": problem.name(problem.arc_ends[arc]), "load": float(carried[arc])}
        for arc in np.flatnonzero(plan.is_open).tolist()
    ]
    flows = [
        {"commodity": loads[k]["id"], "arc": arcs[arc]["id"], "amount": amount}
        for (k, arc), amount in sorted(plan.flows.items())
    ]
    return Evaluation(
        fixed + moving,
        indicators,
        {"arcs": open_arcs, "flows": flows},
        list(_broken_rules(problem, plan, carried, unsent)),
    )


def _broken_rules(problem: Problem, plan: Plan, carried: Floats, unsent: Floats) -> Iterator[str]:
    tables, names = problem.scenario.tables, list(problem.nodes.values())
    for arc in np.flatnonzero(carried > problem.capacity * plan.is_open * (1 + 1e-9) + TOLERANCE).tolist():
        limit = f"its capacity is {number(problem.capacity[arc], 8)}" if plan.is_open[arc] else "is not open"
        yield f"Arc {tables['arcs'][arc]['id']} carries {number(carried[arc], 8)}, and {limit}."
    for load in np.flatnonzero(unsent.max(axis=1) > TOLERANCE * (1 + problem.amount)).tolist():
        node, commodity = unsent[load].argmax(), tables["commodities"][load]["id"]
        yield f"{number(unsent[load, node], 6)} of commodity {commodity} is left at {names[node]}."
    leaving, arriving = (np.bincount(ends[plan.is_open], minlength=len(names)) for ends in problem.arc_ends.T)
    for node in np.flatnonzero(leaving != arriving).tolist() if problem.scenario.settings["balanced"] else ():
        yield f"{names[node]} is not balanced: its open arcs are {arriving[node]} in and {leaving[node]} out."


def read_plan(problem: Problem, tables: Mapping[str, Any]) -> Plan:
    if "arcs" not in tables:
        raise InputError(Fault("the plan has no table of arcs", "Give one, with the id of each open arc"))
    faults: list[Fault] = []

    def ranks(table: Table, rows: list[Row], column: str, among: str) -> list[int]:
        known = {row["id"]: rank for rank, row in enumerate(problem.scenario.tables[among])}
        strange = ((index, row) for index, row in enumerate(rows) if column in row and row[column] not in known)
        faults.extend(
            table.fault(index, row, f"{quoted(row[column])} is not among the {among}", "Correct it")
            for index, row in strange
        )
        return [known.get(row.get(column), 0) for row in rows]

    opened, rows = (read_rows(table, tables.get(table.name, []), faults) for table in (OPEN_ARCS, FLOWS))
    is_open, flows = (
        np.isin(np.arange(len(problem.capacity)), ranks(OPEN_ARCS, opened, "id", "arcs")),
        dict[tuple[int, int], float](),
    )
    for load, arc, row in zip(
        ranks(FLOWS, rows, "commodity", "commodities"), ranks(FLOWS, rows, "arc", "arcs"), rows, strict=True
    ):
        flows[load, arc] = flows.get((load, arc), 0.0) + row.get("amount", 0)
    if faults:
        raise InputError(faults)
    solution = None if "flows" in tables else problem.routed(is_open, Run())
    return problem.plan_of(solution) if solution else Plan(is_open, flows)
