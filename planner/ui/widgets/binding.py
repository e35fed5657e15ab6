"""The arguments that tie a widget to a value kept elsewhere, so that no change of page loses it.

A value in the session's state is sent once, and a browser that is still loading that kind of widget misses it. So the
value is the widget's default too.
"""

from collections.abc import Callable, Iterable
from typing import Any

import streamlit as st

from planner.ui.widgets.waiting import parts_in_this_run

OnChange = Callable[[Any], None]


def _kept(key: str, value: Any, on_change: OnChange, in_dialog: bool = False) -> dict[str, Any]:
    def changed() -> None:
        # A change on the page runs the whole page. So this is a timer's message, sent before the browser had the value.
        if parts_in_this_run() and not in_dialog:
            st.session_state[key] = value
        else:
            on_change(st.session_state[key])

    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return {"key": key, "on_change": changed}


def bound(key: str, value: Any, on_change: OnChange, default_as: str = "value") -> dict[str, Any]:
    return _kept(key, value, on_change) | {default_as: value}


def bound_choice(
    key: str, options: Iterable[Any], value: Any, on_change: OnChange, in_dialog: bool = False
) -> dict[str, Any]:
    listed = list(options)
    return _kept(key, value, on_change, in_dialog) | {"options": listed, "index": listed.index(value)}


def bound_or_blank(key: str, value: float | None, on_change: OnChange) -> dict[str, Any]:
    """Only a number with no default can be cleared, so this one is sent every time."""
    st.session_state[key] = value
    return _kept(key, value, on_change) | {"value": None, "placeholder": "Not set"}
