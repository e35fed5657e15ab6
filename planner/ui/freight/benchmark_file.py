"""Opens a network design benchmark."""

from planner.ui.desk.desk import Desk
from planner.ui.frame import opening


def dow_button(desk: Desk) -> None:
    opening.button("Open a .dow file", "A network design benchmark.", desk.draft.source, "dow")
    opening.outcome()
