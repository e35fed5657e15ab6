"""What commands print, and their exit codes."""

import json
import sys
import time
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from planner.core.showing.document import Grid

NO_PLAN, BAD_INPUT, INTERRUPTED = 1, 2, 130
_last_said = [0.0]


def print_json(content: Any) -> None:
    print(json.dumps(content, indent=1, allow_nan=False))


def say(text: str) -> None:
    print(text, file=sys.stderr)


def say_progress(title: str, done: int, total: int) -> None:
    """At most every two seconds."""
    if 0 < done == total or time.monotonic() > _last_said[0] + 2:
        _last_said[0] = time.monotonic()
        say(f"{title}: {done:,} {f'of {total:,}' if total else 'so far'}")


def print_table(table: "Grid") -> None:
    widths = [max(map(len, cells)) for cells in zip(table.header, *table.rows, strict=True)]
    print(*("  ".join(map(str.rjust, row, widths)) for row in (table.header, *table.rows)), sep="\n")
