import shutil

import pytest

from planner.running.version import digest_of, program_version
from tests.support import ROOT


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    folder = tmp_path_factory.mktemp("program")
    for name in ("planner", "data"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    return folder


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("planner/core/geometry.py", True),
        ("planner/reading/gtfs/feed.py", True),
        ("planner/running/plan_sharing.py", True),
        ("planner/atlas/spain.py", True),
        ("planner/a_later_module.py", True),
        ("data/spain/railways.csv", True),
        ("planner/ui/study/page.py", False),
        ("data/README.md", False),
    ],
)
def test_a_change_to_what_shapes_an_answer_makes_another_version(copy, name, counts):
    path = copy / name
    before = path.read_bytes() if path.exists() else None
    path.write_bytes((before or b"") + b"#")
    changed = digest_of(copy / "planner", copy / "data")
    path.unlink() if before is None else path.write_bytes(before)
    assert (changed != program_version()) == counts
