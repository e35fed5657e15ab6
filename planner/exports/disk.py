"""Writes exports into a folder. Their names are always ours, so no user's text steers a path."""

import logging
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path

from planner.core.garbage import without_collecting_garbage
from planner.core.paths import PACKAGE
from planner.core.scenario.faults import Fault, InputError
from planner.core.scenario.scenario import Scenario
from planner.core.solving.result import Result
from planner.core.solving.run import Options
from planner.core.words import listing


def write(files: Mapping[str, Callable[[], bytes]], folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, make in files.items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_bytes(make())
    except OSError as error:
        problem = f"{error.filename or folder} cannot be written ({error.strerror})"
        mend = "Name a folder, not a file" if folder.is_file() else "Close it, or choose another folder"
        raise InputError(Fault(problem, mend)) from None


@without_collecting_garbage()
def _write_half(scenario: Scenario, result: Result, options: Options, folder: Path, maps: bool) -> list[str]:
    from planner.exports import catalogue  # Here, so that both processes load its libraries at once.

    files = catalogue.of_plan(scenario, result, options)
    write({name: make for name, make in files.items() if name.startswith(("map", "plan.")) == maps}, folder)
    return list(files)


def write_maps() -> None:
    """The second process."""
    scenario, result, options, folder = pickle.load(sys.stdin.buffer)
    _write_half(scenario, result, options, folder, maps=True)


def write_plan(scenario: Scenario, result: Result, options: Options, folder: Path) -> None:
    """The maps and the GIS files are made in a second process: they take as long as all the rest."""
    # Not multiprocessing: its child would run a caller's script again, unless that has a main guard.
    start = f"import sys; sys.path.append({str(PACKAGE.parent)!r}); import {__name__} as disk; disk.write_maps()"
    with tempfile.TemporaryFile() as job:
        pickle.dump((scenario, result, options, folder), job)
        job.seek(0)
        with subprocess.Popen([sys.executable, "-P", "-c", start], stdin=job, stderr=subprocess.DEVNULL) as maps:
            written = _write_half(scenario, result, options, folder, maps=False)
    if maps.returncode:  # Done again here, whatever went wrong is raised to the caller.
        _write_half(scenario, result, options, folder, maps=True)
    alike = (path for pattern in ("map*.*", "plan.*", "gtfs*.zip", "tables/*.csv") for path in folder.glob(pattern))
    if stale := sorted({path.relative_to(folder).as_posix() for path in alike} - set(written)):
        logging.getLogger("planner").warning(
            "%s also holds files that are not of this plan: %s.", folder, listing(stale)
        )
