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
from planner.ui.widgets.memory import remembered


def by_name(files: Sequence[UploadedFile]) -> dict[str, bytes]:
    """Every operator calls its feed gtfs.zip, so a name that repeats is numbered."""
    named: dict[str, bytes] = {}
    for file in files:
        stem, dot, ending = file.name.partition(".")
        names = (f"{stem}{f'-{rank}' * (rank > 1)}{dot}{ending}" for rank in itertools.count(1))
        named[next(name for name in names if named.get(name) in (None, file.getvalue()))] = file.getvalue()
    return named


def _saved(files: Sequence[UploadedFile]) -> tuple[str, str] | InputError:
    """The study and the new scenario's id."""
    try:
        attempt = scenario_file.uploaded(by_name(files))
        scenario, note = attempt.checked(), " ".join(attempt.imported.notes)
        return scenario.study, visit.workspace().save(Work(scenario), scenario.name, note)
    except InputError as error:
        return error


def button(title: str, help: str, place: str, ending: str | None = None, several: bool = False) -> InputError | None:
    """Goes to the page of what it is given, or returns why not. It is empty again in each new `place`."""
    with st.popover(title, icon=":material/upload:", key=f"own-file-{place}"):
        given = st.file_uploader(help, ending, several, key=f"own file:{place}")
        if not given:
            return None
        files = given if isinstance(given, list) else [given]
        # This run may be cut short anywhere. The next then finds the same files, saved already, and goes on.
        with st.spinner("Opening it…"):
            outcome = remembered("opened", [file.file_id for file in files], lambda: _saved(files))
        if not isinstance(outcome, InputError):
            st.switch_page(page_of(outcome[0]), query_params=visit.address(scenario=outcome[1]))
        say_why_not(outcome)
    return outcome


def say_why_not(error: InputError | None) -> None:
    if error:
        show_faults(error, "That file was not opened.")
