"""Waiting times, each beside its baseline: the release, or a page of one line. The browser shares the cores."""

import base64
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.measure import Plan, Row, timed, within
from benchmarks.release import HERE, release
from planner.maps.screen import WEB
from planner.reading.examples import examples
from planner.running.pool import Pool
from planner.running.task import Task
from planner.running.warming import example
from planner.store.finished_runs import RunStore
from tests.ui.browser.driving import Visitor, chromium, new_context, served

# With Leaflet inside the page, since the browser has no network.
_LEAFLET = "data:text/javascript;base64," + base64.b64encode((WEB / "vendor/leaflet.js").read_bytes()).decode()
_ONE_LINE = (
    "import folium, streamlit_folium; made = folium.Map(tiles=None); "
    f"made.default_js, made.default_css = [('leaflet', '{_LEAFLET}')], []; streamlit_folium.st_folium(made)"
)
_STARTS = 3
# These look on every frame: Playwright's locators wait up to half a second between looks.
_HAS_A_MAP = """() => document.querySelector("iframe")?.contentDocument?.querySelector(".leaflet-control-zoom")"""
_HAS_THE_ANSWER = """() => document.querySelector("[data-testid=stMetric]")
    && document.querySelector("iframe")?.contentDocument?.querySelector(".planner-label")
    && document.querySelector("iframe").contentWindow.map.planner.layers.some((layer) => /^New/.test(layer.legend))"""
# From the next click or Enter, until the page has heard of it and the map has another plan that is not out of date.
_TIME_THE_NEXT_LEVER = """() => {
    const text = (part) => [...document.querySelectorAll(part)].map((found) => found.textContent).join();
    const layers = () => document.querySelector("iframe").contentWindow.map.planner.layers;
    const changes = () => text("[data-testid=stSidebar] [data-testid=stCaptionContainer]");
    let [before, drawn, moved] = [changes(), layers(), 0];
    for (const kind of ["pointerup", "keydown"]) addEventListener(kind, (event) => (moved = event.timeStamp), true);
    window.waited = 0;
    (function look() {
        const isCurrent = changes() != before && !text(".planner-answer").startsWith("Before your change");
        if (isCurrent && layers() != drawn) return (window.waited = (performance.now() - moved) / 1000);
        if (changes() == before) drawn = layers();
        requestAnimationFrame(look);
    })();
}"""
# Budgets that were not solved before, each changing the number of stations.
_STATION_BUDGETS = (33, 53, 93, 63, 143, 23, 73, 103)
_LONG_LEVERS: dict[str, list[Callable[[Any], None]]] = {
    "expansion": [partial(Visitor.slide, label="Budget", share=share) for share in (0.3, 0.15, 0.4, 0.2, 0.1)],
    "metro": [partial(Visitor.slide, label="Budget", share=share) for share in (0.3, 0.15, 0.4, 0.2, 0.1)],
    "freight": [partial(Visitor.type, label="Value of time (EUR per hour)", text=value) for value in (4, 1, 6, 3, 8)],
}


def _against(what: str, ours: float, other: float, baseline: str, target: float) -> Row:
    measured = f"{ours:.2f} s against {other:.2f} s: {ours / other:.2f} times"
    return Row(what, measured, f"{target:g} times {baseline}", ours <= target * other)


@contextmanager
def _opened(browser: Any, path: str, is_drawn: str, home: Path, *command: str, **more: Any) -> Iterator[Any]:
    """A visitor with no cache, and the seconds from the command to the drawn page as their `waited`."""
    visitor: Any = Visitor(new_context(browser), "")
    started = time.perf_counter()
    with served(home, *command, PYTHONDONTWRITEBYTECODE="", **more) as server:
        visitor.url = server.url
        visitor.open(path).page.wait_for_function(is_drawn)
        visitor.waited = time.perf_counter() - started
        yield visitor
        visitor.context.close()


def _stations(browser: Any, program: Path, folder: Path, path: str = "stations") -> Any:
    cache = {"NUMBA_CACHE_DIR": str(folder / "compiled"), "PYTHONPATH": str(program)}
    return _opened(browser, path, _HAS_THE_ANSWER, folder, folder=program, **cache)


def _start(opening: Any) -> float:
    with opening as visitor:
        return float(visitor.waited)


def _after(visitor: Any, lever: Callable[[Any], None]) -> float:
    visitor.page.wait_for_timeout(1500)
    visitor.page.evaluate(_TIME_THE_NEXT_LEVER)
    lever(visitor)
    return float(visitor.page.wait_for_function("() => window.waited", polling=200).json_value())


def _station_levers(opening: Any) -> float:
    with opening as visitor:
        visitor.sees("more money adds little")
        levers = (partial(Visitor.slide, label="Budget", share=budget / 200) for budget in _STATION_BUDGETS)
        return statistics.median(_after(visitor, lever) for lever in levers)


def _commands() -> Iterator[Row]:
    for what, arguments in (
        ("planner --help", ["-m", "planner", "--help"]),
        ("import planner", ["-c", "import planner"]),
    ):
        command = partial(subprocess.run, [sys.executable, *arguments], cwd=HERE, capture_output=True, check=True)
        yield within(f"`{what}`", statistics.median(timed(command)[0] for _ in range(5)), 0.4)


def _starts_and_stations(browser: Any, released: Path, folder: Path) -> Iterator[Row]:
    ours, theirs = (
        partial(_stations, browser, *pair) for pair in ((HERE, folder / "now"), (released, folder / "then"))
    )
    yield _against("The first start ever, to the drawn answer", _start(ours()), _start(theirs()), "the release", 0.5)
    path = "stations?scenario=madrid-valladolid"
    levers = _station_levers(ours(path)), _station_levers(theirs(path))
    yield _against("From a lever to the redrawn map on Stations, median", *levers, "the release", 0.5)
    (folder / "line.py").write_text(_ONE_LINE)
    command = "streamlit", "run", str(folder / "line.py"), "--server.port"
    line = partial(_opened, browser, "", _HAS_A_MAP, folder / "line", *command)
    starts = map(statistics.median, zip(*((_start(ours()), _start(line())) for _ in range(_STARTS)), strict=True))
    yield _against("A later start, to the drawn answer, median", next(starts), next(starts), "a page of one line", 1.5)


def _long_levers(browser: Any, home: Path) -> Iterator[Row]:
    """The first lever moves on a finished plan. Each of the others cuts a solve short."""
    pool = Pool(RunStore(home))
    for item in examples():  # Briefly, or the server would solve them behind the page.
        task = Task(example(item.name))
        job = pool.submit(task if task.is_quick else Task(task.scenario, replace(task.options, iterations=1)))
        job.wait()
        RunStore(home).put(task.key, job.result.to_dict())
    pool.close()
    with served(home) as server:
        for study, levers in _LONG_LEVERS.items():
            visitor: Any = Visitor(new_context(browser), server.url).open(study)
            visitor.page.locator("[data-testid=stMetric]").first.wait_for()
            visitor.page.wait_for_timeout(8000)  # The analyst reads the answer.
            waits = [_after(visitor, lever) for lever in levers]
            note = f"the first {waits[0]:.1f} s, at most {max(waits):.1f} s"
            what = f"From a lever to a first plan on the map on {study.title()}, median"
            yield within(what, statistics.median(waits), 1.5, note=note)
            visitor.press("Stop")
            visitor.context.close()


def run(plan: Plan) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder, release() as released, chromium() as browser:
        yield from _commands()
        yield from _starts_and_stations(browser, released, Path(folder))
        yield from _long_levers(browser, Path(os.environ["PLANNER_HOME"]))
