"""What commands print, and their exit codes."""

import json
import sys
import time
from typing import Any

import typer

from planner import studies
from planner.analysis.certainty import certainty
from planner.core.scenario.scenario import Scenario
from planner.core.showing.document import Grid
from planner.core.solving.result import Result
from planner.core.words import number

NO_PLAN, BAD_INPUT, INTERRUPTED = 1, 2, 130
_last_said = [0.0]


def report(scenario: Scenario, result: Result, as_json: bool) -> None:
    if as_json:
        print_json(result.to_dict())
    else:
        if result.has_plan and result.objective is not None:
            answer = studies.get(scenario.study).answer(scenario, result)
            print(answer.sentence)
            for figure in answer.figures:
                print(f"  {figure.label}: {figure.value}")
            print(f"  Objective: {number(result.objective, 7)}")
        print(f"{certainty(result, scenario)}.", *result.messages, sep="\n")
    if not result.has_plan:
        raise typer.Exit(NO_PLAN)


def print_json(content: Any) -> None:
    print(json.dumps(content, indent=1, allow_nan=False))


def say(text: str) -> None:
    print(text, file=sys.stderr)


def say_progress(title: str, done: int, total: int) -> None:
    """At most every two seconds."""
    if 0 < done == total or time.monotonic() > _last_said[0] + 2:
        _last_said[0] = time.monotonic()
        say(f"{title}: {done:,} {f'of {total:,}' if total else 'so far'}")


def print_table(table: Grid) -> None:
    widths = [max(map(len, cells)) for cells in zip(table.header, *table.rows, strict=True)]
    print(*("  ".join(map(str.rjust, row, widths)) for row in (table.header, *table.rows)), sep="\n")
