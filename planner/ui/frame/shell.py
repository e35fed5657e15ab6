"""What every page starts with. Any page can be the first that a fresh server is asked for."""

import streamlit as st

from planner import studies
from planner.core.paths import APP_FOLDER, page_of
from planner.running.warming import warm_examples
from planner.store import demo
from planner.ui.desk.finding import sharing_a_page
from planner.ui.frame import late_timers, tour, visit

# An emoji, since the browser would fetch a Material symbol from the internet.
_FAVICON = "🚆"
# The theme has no settings for these.
_CSS = """<style>
[data-testid=stSidebarHeader] { height: 1.5rem; margin: 0.4rem 0 0; }
[data-testid=stHeader] { background: none; pointer-events: none; }
[data-testid=stHeader] * { pointer-events: none; }
[data-testid=stHeader] button { pointer-events: auto; }
[data-testid=stMainBlockContainer] { padding: 1rem 3.2rem 3rem; }
[data-testid=stMainBlockContainer] h1 { padding: 0 0 0.9rem; }
/* Streamlit's own CSV download would let a town's name run as a formula. Export has safe ones. */
[data-testid=stElementToolbarButton]:has([aria-label="Download as CSV"]) { display: none; }
/* It leads to a page, but is not that page's own link. */
.st-key-tour-start a { background: none; }
.st-key-tour-start a p { font-weight: normal; }
[data-testid=stMultiSelect] span { max-width: 32rem; }
</style>"""


def start_page(title: str) -> None:
    st.set_page_config(f"{title} · Rail Planner", _FAVICON, "wide", 290)
    st.html(_CSS)
    late_timers.ignore_those_of_a_page_that_was_left()
    warm_examples()
    visit.arrive()
    links = [("app.py", "**Rail Planner**", "train")]
    links += [
        (page_of(name), studies.get(name).title, studies.get(name).icon)
        for name in studies.NAMES
        if sharing_a_page(name)[0] == name
    ]
    with st.sidebar.container(gap="xxsmall"):
        for page, label, icon in [
            *links,
            (page_of("compare"), "Compare", "compare"),
            (page_of("new"), "New scenario", "add"),
        ]:
            if (APP_FOLDER / page).exists():
                st.page_link(page, label=label, icon=f":material/{icon}:", query_params=visit.address())
        if demo.is_on():
            tour.guide()
