"""Parts of a page that wait."""

import itertools
from collections.abc import Callable

import streamlit as st


def while_solving(
    is_over: Callable[[], bool], draw: Callable[[], object], then: Callable[[], object] | None = None
) -> None:
    """Draws again and again until it is over."""

    def redraw() -> None:
        if is_over():
            st.rerun()
        draw()

    if is_over():
        (then or draw)()
    else:
        st.fragment(redraw, run_every=1.0)()


def rerun_in(seconds: float) -> None:
    """The browser asks for the page again, so nothing waits on the server."""
    calls = itertools.count()

    def tick() -> None:
        if next(calls):
            st.rerun()

    st.fragment(tick, run_every=seconds)()
