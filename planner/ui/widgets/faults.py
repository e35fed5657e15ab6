"""What is wrong, in a red box."""

import streamlit as st

from planner.core.scenario.faults import InputError
from planner.ui.widgets.text import bullets, plain


def show_faults(error: Exception, opening: str = "") -> None:
    lines = str(error).splitlines() if isinstance(error, InputError) else [str(error)]
    body = plain(lines[0]) if len(lines) == 1 else "\n\n" + bullets(lines)
    st.error(f"{opening} {body}", icon=":material/error:")
