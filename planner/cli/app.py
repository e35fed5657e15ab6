"""`planner app`."""

import socket
from typing import Annotated

import typer

from planner.core.paths import APP_FOLDER
from planner.core.scenario.faults import Fault, InputError


def app(
    port: Annotated[int | None, typer.Option(min=1, max=65535, help="By default 8501, or the next free one.")] = None,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "localhost",
    demo: Annotated[
        bool, typer.Option("--demo", help="For a room of visitors, each with a private workspace.")
    ] = False,
) -> None:
    """Start the web app."""
    from planner.ui.frame.server import serve

    try:
        family, _, _, _, address = socket.getaddrinfo(host, port or 0, type=socket.SOCK_STREAM)[-1]
        socket.create_server(address[:2], family=family).close()
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or "not an address"
        where = f"{host}, port {port}" if port else host
        raise InputError(
            Fault(f"the app cannot listen on {where}: {cause}", "Choose another --port or --host")
        ) from None
    serve(APP_FOLDER / "app.py", host, port, demo)
