import os

import pytest

from tests.ui.browser.driving import CHROMIUM, Visitor, chromium, served


@pytest.fixture(scope="package")
def browser():
    if not CHROMIUM:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("The browser tests need chromium on the PATH.")
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="package")
def server(browser, tmp_path_factory):
    with served(tmp_path_factory.mktemp("served")) as server:
        yield server
        assert "Traceback" not in server.log.read_text(), server.log.read_text()


@pytest.fixture
def visit(browser, tmp_path):
    visitors = []

    def open_page(server, path, **options):
        visitors.append(Visitor(browser, server.url, **options).open(path))
        return visitors[-1]

    yield open_page
    for number, visitor in enumerate(visitors):
        visitor.page.screenshot(path=tmp_path / f"visitor-{number}.png")
        visitor.context.close()
    assert [trouble for visitor in visitors for trouble in visitor.troubles] == []
