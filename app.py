"""Home: the questions that Rail Planner answers."""

import streamlit as st

from planner.ui import home, library, visit
from planner.ui.shell import start_page
from planner.ui.text import lead

start_page("Home")
st.title("What should you build with the money you have?", anchor=False)
lead("Pick a question. Each opens on a worked example, answers in seconds, and says how sure it is.")
visit.show_address()
home.cards()
library.show()
visit.show_workspace_fault()
