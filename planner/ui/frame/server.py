"""Starts Streamlit in this process."""

import gc
import importlib
import sys
import threading
from pathlib import Path

from planner.store import demo


def _get_ready() -> None:
    """The first page's slow steps, done while the browser still loads Streamlit."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(usual / 10)  # Each file that the browser asks for needs many turns.
    try:
        importlib.import_module("planner.ui.libraries")
        importlib.import_module("planner.running.warming").warm_examples()
        importlib.import_module("planner.atlas.world").shapes("land")
    finally:
        sys.setswitchinterval(usual)
        gc.freeze()
        gc.enable()


def serve(app: Path, host: str, port: int | None, is_demo: bool) -> None:
    gc.disable()  # Looking for garbage among libraries as they load takes half a second.
    from streamlit.web import cli

    if is_demo:
        demo.switch_on()
    timer = threading.Timer(0.3, _get_ready)
    timer.daemon = True
    timer.start()
    # Streamlit reads the rest from .streamlit/config.toml beside the app.
    flags = ["--server.address", host, *(["--server.port", str(port)] if port else [])]
    flags += ["--server.maxUploadSize", str(demo.MOST_UPLOAD_MB)] if is_demo else []
    cli.main(["run", str(app), *flags], prog_name="streamlit")
