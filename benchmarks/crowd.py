"""A room of visitors in a demo. Their twenty real browsers share the two cores with the server."""

import os
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil

from benchmarks.measure import Plan, Row, within
from tests.browser.driving import Visitor, chromium, served

_VISITORS, _SECONDS = 20, 120
# Each reads for 5 to 15 s, and then follows a link. A change ends when the server has sent the whole page.
_WANDER = """async ([seconds, first]) => {
    const pages = [["Stations", "Where"], ["Expansion", "Which"], ["Rail Planner", "What"]];
    const pause = (ms) => new Promise((resume) => setTimeout(resume, ms));
    const state = () => document.querySelector("[data-testid=stApp]").dataset.testScriptState;
    window.waits = [];
    for (let step = first, end = Date.now() + 1000 * seconds; Date.now() < end; step++) {
        await pause(5000 + 10000 * Math.random());
        const [link, title] = pages[step % pages.length];
        const started = performance.now();
        [...document.querySelectorAll("[data-testid=stSidebar] a")].find((a) => a.textContent.endsWith(link)).click();
        while (!document.querySelector("h1")?.textContent.startsWith(title) || state() != "notRunning") await pause(50);
        window.waits.push((performance.now() - started) / 1000);
    }
}"""


def _family(process: psutil.Process) -> tuple[float, float]:
    """Its memory in GB, and its own CPU seconds."""
    memory = 0
    for member in (process, *process.children(recursive=True)):
        with suppress(psutil.Error):
            memory += member.memory_info().rss
    return memory / 1e9, sum(process.cpu_times()[:2])


def run(plan: Plan) -> Iterator[Row]:
    home = Path(os.environ["PLANNER_HOME"], "home")
    with served(home, "planner", "app", "--demo", "--port") as server, chromium() as browser:
        process, visitors = psutil.Process(server.pid), []
        for _ in range(_VISITORS):
            visitors.append(visitor := Visitor(browser, server.url).open("expansion"))
            visitor.sees("What opens when", timeout=180_000)
            visitor.follow("Stations")
            visitor.sees("more money adds little", timeout=180_000)
        for rank, visitor in enumerate(visitors):
            visitor.follow("Rail Planner")
            visitor.page.evaluate(f"(given) => void ({_WANDER})(given)", [_SECONDS, rank % 2])
        peak, began, end = 0.0, _family(process)[1], time.monotonic() + _SECONDS + 20
        while time.monotonic() < end:
            peak = max(peak, _family(process)[0])
            visitors[0].page.wait_for_timeout(1000)
        waits = [wait for visitor in visitors for wait in visitor.page.evaluate("window.waits")]
        errors = sum(len(visitor.troubles) for visitor in visitors) + server.log.read_text().count("Traceback")
        each = (_family(process)[1] - began) / len(waits)
    yield Row(f"Errors in {len(waits)} page changes", str(errors), "0", not errors)
    note = f"median {np.median(waits):.1f} s, of which the server works {each:.2f} s"
    yield within("95% of page changes", float(np.percentile(waits, 95)), 2, note=note)
    yield Row("The server and its workers, at most", f"{peak:.2f} GB", "2 GB", peak < 2)
