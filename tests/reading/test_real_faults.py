"""Ordinary files with ordinary flaws, each with the objective from a separate implementation."""

import csv
import json

import pytest

import planner
from planner.reading import scenario_file
from tests.support import CASES

FAULTS = CASES / "faults"
EXPECTED = {
    row["case"]: float(row["objective"]) for row in csv.DictReader((FAULTS / "expected.csv").read_text().splitlines())
}


@pytest.mark.parametrize("case", EXPECTED)
def test_each_gives_the_right_answer_from_disk_uploaded_and_shared(case):
    scenario = planner.load(FAULTS / case / "scenario.json")
    result = planner.solve(scenario)
    assert result.objective == pytest.approx(EXPECTED[case], rel=1e-4)
    uploaded = scenario_file.uploaded({path.name: path.read_bytes() for path in (FAULTS / case).iterdir()}).checked()
    name = f"shared{scenario_file.ending_of(scenario.study)}"
    shared = scenario_file.uploaded({name: scenario_file.scenario_file(scenario)}).checked()
    assert uploaded == shared == scenario == planner.load(json.loads(json.dumps(scenario.to_dict())))
