"""Waiting times in a real browser, which shares the cores with the app."""

import statistics
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.measure import Plan, Row, within
from tests.ui.browser.driving import Visitor, chromium, new_context, served


def _until_drawn(visitor: Any, stations: int) -> None:
    """Looks on every frame: Playwright's locators wait up to half a second between looks."""
    drawn = """(stations) => {
        const map = document.querySelector("iframe")?.contentDocument;
        const labels = [...(map?.querySelectorAll(".planner-label") ?? [])].map((label) => label.textContent);
        return labels.length && labels.filter((label) => label.startsWith("New station")).length == stations;
    }"""
    visitor.page.wait_for_function(drawn, arg=stations, timeout=120_000)


def run(plan: Plan) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        for when, target in (("first ever", 45), ("later", 5)):
            started = time.perf_counter()
            with served(
                Path(folder, "home"), NUMBA_CACHE_DIR=str(Path(folder, "compiled")), PYTHONDONTWRITEBYTECODE=""
            ) as server:
                visitor = Visitor(new_context(browser), server.url).open("stations")
                _until_drawn(visitor, 1)
                yield within(f"From `planner app` to the drawn answer, {when}", time.perf_counter() - started, target)
                visitor.sees("more money adds little")
                if when == "later":
                    yield from _levers(visitor)
                visitor.context.close()


def _levers(visitor: Any) -> Iterator[Row]:
    waits = []
    # Budgets that were not solved before, each changing the number of stations.
    for budget, stations in ((33, 0), (53, 1), (93, 2), (63, 1), (143, 3), (23, 0), (73, 1), (103, 2)):
        visitor.page.wait_for_timeout(1500)
        started = time.perf_counter()
        visitor.slide("Budget", budget / 200)
        _until_drawn(visitor, stations)
        waits.append(time.perf_counter() - started)
    yield within(
        "From moving the budget to the redrawn map, median",
        statistics.median(waits),
        1,
        note=f"at most {max(waits):.1f} s",
    )
