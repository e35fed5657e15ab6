"""Opens files of the analyst's as a saved scenario."""

import streamlit as st

from planner.core.paths import page_of
from planner.core.scenario.faults import InputError
from planner.reading import scenario_file
from planner.store.workspace import Work
from planner.ui.frame import visit
from planner.ui.widgets.faults import show_faults


def _keep(key: str) -> None:
    given = st.session_state.get(key) or []
    files = given if isinstance(given, list) else [given]
    # A rerun that is cut short can call back twice for the same files.
    if files and st.session_state.get("opened files") != (ids := [file.file_id for file in files]):
        st.session_state["opened files"] = ids
        try:
            attempt = scenario_file.uploaded({file.name: file.getvalue() for file in files})
            scenario, note = attempt.checked(), " ".join(attempt.imported.notes)
            st.session_state["opened"] = scenario.study, visit.workspace().save(Work(scenario), scenario.name, note)
        except InputError as error:
            st.session_state["not opened"] = error


def button(title: str, help: str, place: str, ending: str | None = None, several: bool = False) -> None:
    """It is empty again in each new `place`."""
    with st.popover(title, icon=":material/upload:", key=f"own-file-{place}"):
        key = f"own file:{place}"
        st.file_uploader(help, ending, several, key=key, on_change=_keep, args=(key,))


def outcome() -> None:
    """Goes to the page of what was opened, which may be another study's, or says why nothing was."""
    if opened := st.session_state.pop("opened", None):
        st.switch_page(page_of(opened[0]), query_params=visit.address(scenario=opened[1]))
    if error := st.session_state.pop("not opened", None):
        show_faults(error, "That file was not opened.")
