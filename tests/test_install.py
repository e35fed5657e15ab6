import json
import os
import subprocess
import sys
import zipfile

import pytest

from tests.support import ROOT


@pytest.mark.slow
def test_the_wheel_works_outside_the_checkout(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    script = """
import json, planner
from streamlit.testing.v1 import AppTest
from planner.core.paths import APP_FOLDER
page = AppTest.from_file(str(APP_FOLDER / "app.py"), default_timeout=200).run().switch_page("pages/stations.py").run()
print(json.dumps([str(APP_FOLDER), len(page.exception), page.title[0].value, planner.load("madrid-valladolid").study]))
"""
    env = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    ran = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=env, capture_output=True, text=True)
    bundled = tmp_path / "site" / "planner" / "bundled"
    assert json.loads(ran.stdout or "0") == [str(bundled), 0, "Where should a new station go?", "stations"], ran.stderr
    assert (bundled / ".streamlit" / "config.toml").exists()
