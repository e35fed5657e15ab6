"""Opens files of the analyst's as a saved scenario."""

import itertools
from collections.abc import Sequence

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from planner.core.paths import page_of
from planner.core.scenario.faults import InputError
from planner.reading import scenario_file
from planner.store.workspace import Work
from planner.ui.frame import visit
from planner.ui.widgets.faults import show_faults


def by_name(files: Sequence[UploadedFile]) -> dict[str, bytes]:
    """Every operator calls its feed gtfs.zip, so a name that repeats is numbered."""
    named: dict[str, bytes] = {}
    for file in files:
        stem, dot, ending = file.name.partition(".")
        names = (f"{stem}{f'-{rank}' * (rank > 1)}{dot}{ending}" for rank in itertools.count(1))
        named[next(name for name in names if named.get(name) in (None, file.getvalue()))] = file.getvalue()
    return named


def _keep(key: str) -> None:
    given = st.session_state.get(key) or []
    files = given if isinstance(given, list) else [given]
    # A rerun that is cut short can call back twice for the same files.
    if files and st.session_state.get("opened files") != (ids := [file.file_id for file in files]):
        st.session_state["opened files"] = ids
        st.session_state.pop("not opened", None)
        try:
            attempt = scenario_file.uploaded(by_name(files))
            scenario, note = attempt.checked(), " ".join(attempt.imported.notes)
            st.session_state["opened"] = scenario.study, visit.workspace().save(Work(scenario), scenario.name, note)
        except InputError as error:
            st.session_state["not opened"] = key, error


def button(title: str, help: str, place: str, ending: str | None = None, several: bool = False) -> None:
    """It is empty again in each new `place`."""
    with st.popover(title, icon=":material/upload:", key=f"own-file-{place}"):
        key = f"own file:{place}"
        st.file_uploader(help, ending, several, key=key, on_change=_keep, args=(key,))
        _say_why_not()


def _say_why_not() -> None:
    """For as long as the files are in the uploader."""
    key, error = st.session_state.get("not opened", ("", None))
    if error and st.session_state.get(key):
        show_faults(error, "That file was not opened.")


def outcome() -> None:
    """Goes to the page of what was opened, which may be another study's, or says why nothing was."""
    if opened := st.session_state.pop("opened", None):
        st.session_state["just saved"] = opened[1]  # A running solve's next look would bring the old address back.
        st.switch_page(page_of(opened[0]), query_params=visit.address(scenario=opened[1]))
    _say_why_not()
