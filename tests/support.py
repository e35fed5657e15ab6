import csv
import io
import logging
import os
import subprocess
import time
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from unittest import mock

import pytest

import planner
from planner.cli import main

ROOT = Path(__file__).parents[1]
CASES = ROOT / "tests" / "cases"


def cases(prefix):
    """Each case's file, with its row of values from a separate implementation."""
    with (CASES / "expected.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["file"].startswith(prefix)]
    return [pytest.param(CASES / row["file"], float(row["objective"]), id=row["file"]) for row in rows]


def faults_of(source):
    with pytest.raises(planner.InputError) as refusal:
        planner.load(source)
    return [str(fault) for fault in refusal.value.faults]


def run_planner(*arguments):
    """In this process, which spares a start. The commands in the manual are run in processes of their own."""
    out, err, code = io.TextIOWrapper(io.BytesIO(), "utf-8"), io.StringIO(), 0
    log = logging.StreamHandler(err)
    logging.getLogger("planner").addHandler(log)
    with mock.patch("sys.argv", ["planner", *map(str, arguments)]), redirect_stdout(out), redirect_stderr(err):
        try:
            main()
        except SystemExit as ending:
            code = ending.code
        finally:
            logging.getLogger("planner").removeHandler(log)
    out.seek(0)
    return subprocess.CompletedProcess(arguments, code, out.read(), err.getvalue())


def eventually(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return found


AWKWARD_NAMES = ["<img src=x onerror=alert(1)>", "=1+1", "**x**", "$x$", "{{7*7}}", "../x", "a`b`", "{=1}"]


def awkward_country():
    """Every name is one that some format would take for code. It is in metres, to test exports in degrees."""
    cities = [
        {"id": name, "x": 400_000 + 70_000 * (rank % 4), "y": 4_400_000 + 110_000 * (rank // 4) + 9_000 * rank}
        | {"population": 500_000, "existing": rank == 0, "open_by": 2}
        for rank, name in enumerate(AWKWARD_NAMES)
    ]
    name, about = (
        " ".join(AWKWARD_NAMES),
        {"description": AWKWARD_NAMES[0], "assumptions": AWKWARD_NAMES, "credits": "$x$ <b>"},
    )
    settings = {"periods": 2, "budget": 60_000, "max_link_km": 200, "money_unit": "=$x$ **y**"}
    return {
        "study": "expansion",
        "name": name,
        "crs": "EPSG:25830",
        "about": about,
        "tables": {"cities": cities},
        "settings": settings,
    }


def outside(name):
    """A published file, which we may not ship."""
    path = Path(os.environ.get("PLANNER_OUTSIDE", ROOT.parent / "shared" / "outside")) / name
    if not path.exists():
        pytest.skip("set PLANNER_OUTSIDE to the folder of published files")
    return path
