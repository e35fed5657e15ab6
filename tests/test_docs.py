import json
import re
import shlex
import subprocess
import sys

import pytest

import planner
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(language):
    found = [(page, re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)) for page in PAGES]
    return [pytest.param(block, id=page.name) for page, texts in found for block in texts]


@pytest.mark.parametrize("code", blocks("python"))
@pytest.mark.slow
def test_python_examples_run(code, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(code, {})
    assert capsys.readouterr().out


@pytest.mark.parametrize("lines", blocks("sh"))
@pytest.mark.slow
def test_commands_run(lines, tmp_path):
    for line in lines.splitlines():
        done = subprocess.run([sys.executable, "-m", *shlex.split(line)], cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0 and done.stdout, done.stderr


@pytest.mark.parametrize("text", blocks("json"))
def test_scenario_examples_have_a_plan(text):
    assert planner.solve(json.loads(text)).has_plan


def test_links_lead_somewhere():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\((?!http)([^)#]+)", page.read_text())]
    assert [link for page, link in links if not (page.parent / link).exists()] == []


def test_the_reference_is_current():
    made = subprocess.run([sys.executable, ROOT / "docs" / "make_reference.py"], capture_output=True, text=True)
    assert made.stdout == (ROOT / "docs" / "reference.md").read_text(), "run `make reference`"
