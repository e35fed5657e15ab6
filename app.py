"""Home: the questions that Rail Planner answers."""

import streamlit as st

import planner.ui.libraries  # noqa: F401
from planner.ui.frame import visit
from planner.ui.frame.shell import start_page
from planner.ui.home import cards, library
from planner.ui.widgets.text import lead

start_page("Home")
st.title("What should you build with the money you have?", anchor=False)
lead("Pick a question. Each opens on a worked example, answers in seconds, and says how sure it is.")
visit.show_address()
cards.cards()
library.show()
visit.show_workspace_fault()
