"""Who is looking: their workspace, and the draft that their address bar names."""

import re
import secrets
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

import streamlit as st

from planner.core.paths import home
from planner.running.warming import example_keys
from planner.store import demo
from planner.store.database import WorkspaceError
from planner.store.finished_runs import RunStore
from planner.store.workspace import Workspace, new_id
from planner.ui.widgets.text import plain

_COOKIE = "planner_visitor"
_SECONDS_BETWEEN_CHORES = 300


def arrive() -> None:
    """At the top of every page."""
    asked = st.query_params.get("draft", "")
    st.session_state["draft"] = (
        asked if re.fullmatch("[0-9a-f]{16}", asked) else st.session_state.get("draft") or new_id()
    )
    if demo.is_on():
        known = str(st.context.cookies.get(_COOKIE))
        secret = st.session_state.setdefault(
            "visitor", known if re.fullmatch("[0-9a-f]{32}", known) else secrets.token_hex(16)
        )
        cookie = f"{_COOKIE}={secret}; path=/; max-age=86400; samesite=lax"
        st.sidebar.html(f"<script>document.cookie = '{cookie}'</script>", unsafe_allow_javascript=True)
    _start_chores(Workspace(home() / "workspace.sqlite"))


def workspace() -> Workspace:
    if demo.is_on():
        return Workspace(demo.workspace_file(st.session_state["visitor"]), demo.MOST_SAVED)
    return Workspace(home() / "workspace.sqlite")


def draft() -> str:
    return str(st.session_state["draft"])


def address(**more: Any) -> dict[str, Any]:
    """The query of a link within the app."""
    return {"draft": draft()} | more


def show_address(**more: Any) -> None:
    wanted = address(**more)
    if any(
        st.query_params.get_all(key) != (value if isinstance(value, list) else [value]) for key, value in wanted.items()
    ):
        st.query_params.update(wanted)


@contextmanager
def forgiving() -> Iterator[None]:
    """A workspace that cannot be reached is reported, and the page goes on without it."""
    try:
        yield
    except WorkspaceError as error:
        st.session_state["workspace_fault"] = str(error)


def show_workspace_fault() -> None:
    if fault := st.session_state.pop("workspace_fault", None):
        st.warning(f"Your work is not being saved. {plain(fault)}", icon=":material/warning:")


def _forget_visitors() -> None:
    demo.expire()
    RunStore(home()).forget(3600 * demo.HOURS_KEPT, but=example_keys())


@cache
def _start_chores(own: Workspace) -> None:
    def chores() -> None:
        while True:
            time.sleep(_SECONDS_BETWEEN_CHORES)
            with suppress(WorkspaceError):
                _forget_visitors() if demo.is_on() else own.tidy()

    if demo.is_on():
        demo.expire()
    threading.Thread(target=chores, daemon=True).start()
