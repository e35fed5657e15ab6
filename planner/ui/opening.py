"""Opens one file of the analyst's on a study's page, as a saved scenario."""

import streamlit as st

from planner.core.faults import InputError
from planner.files import scenarios
from planner.ui import answer, visit
from planner.ui.desk import Desk
from planner.workspace.store import Work


def _open(desk: Desk, key: str) -> None:
    try:
        # A rerun that is cut short can call back twice for one file.
        if (file := st.session_state.get(key)) and st.session_state.get("opened file") != file.file_id:
            st.session_state["opened file"] = file.file_id
            attempt = scenarios.uploaded({file.name: file.getvalue()})
            scenario, note = attempt.checked(), " ".join(attempt.imported.notes)
            st.session_state["just saved"] = visit.workspace().save(Work(scenario), scenario.name, note)
    except InputError as error:
        desk.showing["file fault"] = error


def button(desk: Desk, title: str, help: str, ending: str) -> None:
    with st.popover(title, icon=":material/upload:", key=f"own-file-{desk.source}"):
        key = f"own file:{desk.source}"
        st.file_uploader(help, ending, key=key, on_change=_open, args=(desk, key))


def fault(desk: Desk) -> None:
    if error := desk.showing.pop("file fault", None):
        answer.faults(error, "That file was not opened.")
