"""One line of progress, for someone who waits in a notebook or at the prompt. A script prints nothing."""

import sys
import threading
import time
from typing import Self

from planner.core.solving.result import Result
from planner.core.words import number

QUIET_SECONDS = 2.0
_SECONDS_BETWEEN = 1.0


def is_interactive() -> bool:
    shell = "IPython" in sys.modules and sys.modules["IPython"].get_ipython()
    return bool(shell or hasattr(sys, "ps1") or sys.flags.interactive)


class Progress:
    """It ticks on a thread of its own, since a search may go long without news."""

    def __init__(self, title: str) -> None:
        self._title, self._news, self._shown = title, "", 0
        self._started, self._over = time.monotonic(), threading.Event()
        self._thread = threading.Thread(target=self._tick, daemon=True) if is_interactive() else None

    @property
    def is_on(self) -> bool:
        return self._thread is not None

    def __enter__(self) -> Self:
        if self._thread:
            self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._over.set()
        if self._thread:
            self._thread.join()
            if self._shown or time.monotonic() - self._started >= QUIET_SECONDS:
                self._show(end="\n")

    def plan(self, result: Result) -> None:
        best = "" if result.objective is None else f"best {number(result.objective, 7)}"
        self._news = best + (f", bound {number(result.bound, 7)}" if best and result.bound is not None else "")

    def count(self, what: str, done: int, total: int) -> None:
        self._news = f"{what} {done:,} of {total:,}"

    def _tick(self) -> None:
        pause = QUIET_SECONDS
        while not self._over.wait(pause):
            self._show()
            pause = _SECONDS_BETWEEN

    def _show(self, end: str = "") -> None:
        line = ", ".join(filter(None, (f"{self._title}: {time.monotonic() - self._started:.0f} s", self._news)))
        print(f"\r{line.ljust(self._shown)}", end=end, file=sys.stderr, flush=True)
        self._shown = len(line)
