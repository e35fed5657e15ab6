import os
from contextlib import contextmanager

import pytest

import planner
from planner.core.solving.run import Options
from planner.reading.examples import examples
from planner.running.task import Task
from planner.store.finished_runs import RunStore
from planner.store.workspace import Work, Workspace, new_id
from tests.ui.browser.driving import CHROMIUM, Visitor, chromium, new_context, served


@pytest.fixture(scope="package")
def browser():
    if not CHROMIUM:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("The browser tests need chromium on the PATH.")
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="package")
def serve(browser, tmp_path_factory):
    """Starts a server. All share their finished runs, among which is a short one of each slow example."""
    runs = RunStore(tmp_path_factory.mktemp("runs"))
    for task in (Task(planner.load(example.name)) for example in examples()):
        if not task.is_quick:
            runs.put(task.key, planner.solve(task.scenario, iterations=1).to_dict())

    @contextmanager
    def started(home, *command, **options):
        for folder in (home, home / "demo"):
            folder.mkdir(exist_ok=True)
            if not RunStore(folder).path.exists():
                RunStore(folder).path.symlink_to(runs.path)
        with served(home, *command, **options) as server:
            yield server

    return started


@pytest.fixture(scope="package")
def shared_server(serve, tmp_path_factory):
    with serve(tmp_path_factory.mktemp("served")) as server:
        yield server
        assert "Traceback" not in server.log.read_text(), server.log.read_text()


@pytest.fixture
def server(shared_server):
    """With nothing saved."""
    workspace = Workspace(shared_server.log.with_name("workspace.sqlite"))
    for entry in workspace.entries():
        workspace.delete(entry.id)
    return shared_server


@pytest.fixture(scope="package")
def warm_context(browser):
    """Its cache spares each page the loading of Streamlit's scripts."""
    return new_context(browser)


@pytest.fixture
def visit(browser, warm_context, tmp_path, request):
    visitors, failures = [], request.session.testsfailed

    def open_page(server, path, alone=False, counted=None, color_scheme="light"):
        """A visitor who is `alone` has no cookies and no cache. The example `counted` is solved by iterations."""
        if counted:
            draft, work = new_id(), Work(planner.load(counted), Options(time_limit=600, iterations=1))
            Workspace(server.log.with_name("workspace.sqlite")).keep_draft(draft, counted, work, is_edited=True)
            path += f"?draft={draft}&scenario={counted}"
        visitors.append(Visitor(new_context(browser) if alone else warm_context, server.url))
        visitors[-1].page.emulate_media(color_scheme=color_scheme)
        return visitors[-1].open(path)

    yield open_page
    for number, visitor in enumerate(visitors):
        if request.session.testsfailed > failures:
            visitor.page.screenshot(path=tmp_path / f"visitor-{number}.png")
        (visitor.page if visitor.context is warm_context else visitor.context).close()
    assert [trouble for visitor in visitors for trouble in visitor.troubles] == []
