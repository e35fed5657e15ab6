"""How do the scenarios compare?"""

from planner.ui import compare
from planner.ui.frame.shell import start_page

start_page("Compare")
compare.page()
