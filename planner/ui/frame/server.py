"""Starts Streamlit in this process."""

import gc
import importlib
import threading
from pathlib import Path

from planner import studies
from planner.running.warming import warm_examples
from planner.store import demo


def _get_ready() -> None:
    """The first page's slow steps, done while the browser still loads Streamlit."""
    warm_examples()
    for name in studies.NAMES:
        studies.get(name)
    for module in ("planner.maps.screen", "pyarrow"):
        importlib.import_module(module)
    importlib.import_module("planner.atlas.world").shapes("land")


def serve(app: Path, host: str, port: int | None, is_demo: bool) -> None:
    gc.disable()  # Looking for garbage among libraries as they load takes half a second.
    from streamlit.web import cli

    if is_demo:
        demo.switch_on()
    for seconds, step in ((0.5, _get_ready), (5, gc.enable)):
        timer = threading.Timer(seconds, step)
        timer.daemon = True
        timer.start()
    # Streamlit reads the rest from .streamlit/config.toml beside the app.
    flags = ["--server.address", host, *(["--server.port", str(port)] if port else [])]
    flags += ["--server.maxUploadSize", str(demo.MOST_UPLOAD_MB)] if is_demo else []
    cli.main(["run", str(app), *flags], prog_name="streamlit")
