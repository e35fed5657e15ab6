"""Parts of a page that wait."""

import itertools
from collections.abc import Callable

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx


def parts_in_this_run() -> list[str]:
    """The timers and dialogs that it is for. None, if it is for the whole page."""
    context = get_script_run_ctx()
    return (context and context.fragment_ids_this_run) or []


def rerun_when(is_due: Callable[[], bool], seconds: float = 1.0, draw: Callable[[], object] = lambda: None) -> None:
    """Draws again every few seconds, until the whole page is due. The browser keeps the time, so no thread waits."""
    address, times_put_off = _address(), itertools.count()

    def look() -> None:
        parts = parts_in_this_run()
        # The whole page, or a part that shares this run, may have a click to answer, which a rerun would lose.
        if parts and is_due() and (len(parts) == 1 or next(times_put_off)):
            if _address() != address:  # The browser asked before it heard of the new address.
                st.query_params.from_dict(address)
            st.rerun()
        draw()

    st.fragment(look, run_every=seconds)()


def _address() -> dict[str, list[str]]:
    return {key: st.query_params.get_all(key) for key in st.query_params}


def while_solving(
    is_over: Callable[[], bool], draw: Callable[[], object], then: Callable[[], object] | None = None
) -> None:
    """Draws again and again until it is over."""
    if is_over():
        (then or draw)()
    else:
        rerun_when(is_over, draw=draw)
