import csv
import subprocess
import sys
import time
from pathlib import Path

import pytest

import planner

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


def run_planner(*arguments, **options):
    command = [sys.executable, "-m", "planner", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=300, **options)


def eventually(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return found
