"""Starts Streamlit in this process."""

from pathlib import Path

from planner.workspace.examples import warm_examples


def serve(app: Path, host: str, port: int | None) -> None:
    # First, so that the workers get ready while Streamlit loads.
    warm_examples()
    from streamlit.web import cli

    # Streamlit reads the rest from .streamlit/config.toml beside the app.
    flags = ["--server.address", host, *(["--server.port", str(port)] if port else [])]
    cli.main(["run", str(app), *flags], prog_name="streamlit")
