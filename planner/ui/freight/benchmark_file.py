"""Opens a network design benchmark."""

import streamlit as st

from planner.ui.desk.desk import Desk
from planner.ui.frame import opening


def view(desk: Desk) -> None:
    st.write("A standard .dow file holds a network design benchmark. It opens as a scenario of its own.")
    refusal = opening.button("Open a .dow file", "A network design benchmark.", desk.draft.source, "dow")
    opening.say_why_not(refusal)
