"""What every page starts with. Any page can be the first that a fresh server is asked for."""

import streamlit as st

from planner import studies
from planner.core.paths import APP_FOLDER
from planner.workspace.examples import warm_examples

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
</style>"""


def page_of(study: str) -> str:
    return f"pages/{study}.py"


def start_page(title: str) -> None:
    st.set_page_config(f"{title} · Rail Planner", _FAVICON, "wide", 290)
    st.html(_CSS)
    warm_examples()
    with st.sidebar.container(gap="xxsmall"):
        st.page_link("app.py", label="**Rail Planner**", icon=":material/train:")
        for name in studies.NAMES:
            if (APP_FOLDER / page_of(name)).exists():
                study = studies.get(name)
                st.page_link(page_of(name), label=study.title, icon=f":material/{study.icon}:")
