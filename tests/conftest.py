import os

import pytest
from hypothesis import Phase, settings

# No shrinking: with a solve in every step, it takes minutes.
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=60, phases=[Phase.explicit, Phase.generate]
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def private_home(tmp_path_factory):
    os.environ["PLANNER_HOME"] = str(tmp_path_factory.mktemp("home"))


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A file's tests share fixtures, and so a worker. The browser's share a server, and take longest, so go first."""
    for item in items:
        is_in_browser = item.path.parent.name == "browser"
        item.add_marker(pytest.mark.xdist_group("browser" if is_in_browser else item.module.__name__))
        if is_in_browser:
            item.add_marker(pytest.mark.slow)
    items.sort(key=lambda item: item.path.parent.name != "browser")
