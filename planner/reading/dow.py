"""The standard text format of network design benchmarks."""

from typing import Any

from planner.core.geometry import PLANE
from planner.core.scenario.faults import Fault, InputError

_ARC, _COMMODITY = ("from", "to", "unit_cost", "capacity", "fixed_cost"), ("from", "to", "amount")


def read_dow(text: str, name: str) -> dict[str, Any]:
    """A title, the three counts, the arcs and the commodities. Ids are row numbers."""
    lines = [(number, line.split()) for number, line in enumerate(text.splitlines(), 1) if line.strip()]
    heads = (rank for rank, (_, words) in enumerate(lines[:2]) if len(words) == 3 and all(map(str.isdecimal, words)))
    if (head := next(heads, None)) is None:
        raise InputError(
            Fault(f"{name} does not begin as a .dow file", "After its title, count its nodes, arcs and commodities")
        )
    (nodes, arcs, loads), lines = (int(word[:18]) for word in lines[head][1]), lines[head + 1 :]
    if len(lines) != arcs + loads:
        problem = f"{name} counts {arcs:,} arcs and {loads:,} commodities, but has {len(lines):,} lines for them"
        raise InputError(Fault(problem, "Correct the counts, or add what is missing"))
    tables = {}
    for table, columns, sizes, rows in (
        ("arcs", _ARC, (5, 7), lines[:arcs]),
        ("commodities", _COMMODITY, (3,), lines[arcs:]),
    ):
        for number, words in (row for row in rows if len(row[1]) not in sizes):
            raise InputError(Fault(f"{name}, line {number} has {len(words)} numbers", f"Give {', '.join(columns)}"))
        for number, words in rows:
            if not all(word.isdecimal() and int(word[:18]) <= nodes for word in words[:2]):
                problem = f"{name}, line {number} names a node that is not among its {nodes:,}"
                raise InputError(Fault(problem, "Correct the line, or the count"))
        tables[table] = [
            {"id": str(rank)} | dict(zip(columns, words, strict=False)) for rank, (_, words) in enumerate(rows, 1)
        ]
    return {"study": "network_design", "name": name.rpartition(".")[0], "crs": PLANE, "tables": tables}
