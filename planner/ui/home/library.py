"""Home's list of the analyst's own scenarios."""

import time
from collections.abc import Callable
from functools import partial

import streamlit as st

from planner import studies
from planner.analysis.differences import changes
from planner.core.paths import page_of
from planner.core.scenario.faults import InputError
from planner.core.words import count, file_stem
from planner.reading import scenario_file
from planner.store.workspace import DAYS_IN_THE_BIN, Entry, Workspace
from planner.ui.frame import opening, visit
from planner.ui.study.saving import parent_of
from planner.ui.widgets.faults import show_faults
from planner.ui.widgets.text import plain

_ON_A_PAGE, _MOST_DRAFTS, _MOST_CHANGES = 8, 4, 4


def _ago(moment: float) -> str:
    seconds = time.time() - moment
    size, unit = next((step for step in ((86_400, "day"), (3600, "hour")) if seconds >= step[0]), (60, "minute"))
    return f"{count(int(seconds // size), unit)} ago" if seconds >= 60 else "just now"


def _act(action: Callable[..., object], *arguments: object) -> None:
    try:
        action(*arguments)
    except InputError as error:
        st.session_state["library:fault"] = error


def _delete(entry: Entry, undo: bool = False) -> None:
    _act(visit.workspace().delete, entry.id, undo)
    st.session_state["library:deleted"] = None if undo else entry


def _file(workspace: Workspace, entry: Entry) -> bytes:
    work = workspace.open(entry.id)
    return scenario_file.scenario_file(work.scenario) if work else b""


@st.dialog("Rename or annotate")
def _describe(entry: Entry) -> None:
    with st.form(f"describe:{entry.id}", border=False):
        name = st.text_input("Name", entry.name, max_chars=max(120, len(entry.name)))
        note = st.text_area("Note", entry.note, max_chars=4000)
        if st.form_submit_button("Keep", type="primary"):
            _act(visit.workspace().describe, entry.id, name, note)
            st.rerun()


def _row(entry: Entry) -> None:
    workspace, study = visit.workspace(), studies.get(entry.study)
    lines = [f"{study.title}, saved {_ago(entry.updated)}. {entry.summary}", entry.note]
    if (parent := parent_of(entry)) and (content := workspace.content(entry.id)):
        changed = changes(parent[1], content)
        more = f"; and {len(changed) - _MOST_CHANGES} more" if len(changed) > _MOST_CHANGES else ""
        lines.append(f"A variant of {parent[0]}. {'; '.join(changed[:_MOST_CHANGES]) or 'Nothing differs'}{more}.")
    with st.container(border=True, horizontal=True, vertical_alignment="center", key=f"saved-{entry.id}"):
        with st.container(gap=None):
            link, icon = visit.address(scenario=entry.id), f":material/{study.icon}:"
            st.page_link(page_of(entry.study), label=f"**{plain(entry.name)}**", icon=icon, query_params=link)
            st.caption("  \n".join(map(plain, filter(None, lines))))
        if st.button("Rename", f"rename:{entry.id}", "Also its note.", type="tertiary", icon=":material/edit:"):
            _describe(entry)
        copy = partial(_act, workspace.duplicate, entry.id)
        st.button("Duplicate", f"copy:{entry.id}", on_click=copy, type="tertiary", icon=":material/content_copy:")
        file = (
            partial(_file, workspace, entry),
            f"{file_stem(entry.name)}{scenario_file.ending_of(entry.study)}",
            "application/octet-stream",
            f"file:{entry.id}",
        )
        st.download_button("Download", *file, on_click="ignore", type="tertiary", icon=":material/download:")
        st.button(
            "Delete", f"delete:{entry.id}", on_click=partial(_delete, entry), type="tertiary", icon=":material/delete:"
        )


def _drafts() -> None:
    drafts = [draft for draft in visit.workspace().edited_drafts() if draft.study in studies.NAMES][:_MOST_DRAFTS]
    with st.container(horizontal=True, vertical_alignment="center"):
        for draft in drafts:
            label, link = (
                f"{plain(draft.name)}: unsaved, {_ago(draft.updated)}",
                {"draft": draft.id, "scenario": draft.source},
            )
            st.page_link(page_of(draft.study), label=label, icon=":material/edit_note:", query_params=link)


def _bin() -> None:
    if deleted := visit.workspace().entries(deleted=True):
        with st.expander(f"Deleted in the last {DAYS_IN_THE_BIN} days"):
            for entry in deleted[:100]:
                st.button(f"Restore {plain(entry.name)}", f"restore:{entry.id}", on_click=partial(_delete, entry, True))


def show() -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.header("Your scenarios", anchor=False)
        words = st.text_input("Search", placeholder="Search", label_visibility="collapsed", width=240).casefold()
        st.page_link(page_of("new"), label="From your own data", icon=":material/add:", query_params=visit.address())
        refusal = opening.button(
            "Open a file", "A scenario file, with any files that it names", "library", several=True
        )
    opening.say_why_not(refusal)
    if fault := st.session_state.pop("library:fault", None):
        show_faults(fault, "Nothing was changed.")
    if deleted := st.session_state.pop("library:deleted", None):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.info(f"Deleted {plain(deleted.name)}.")
            st.button("Undo", on_click=partial(_delete, deleted, True), icon=":material/undo:")
    with visit.forgiving():
        _drafts()
        entries = [entry for entry in visit.workspace().entries() if words in f"{entry.name} {entry.note}".casefold()]
        rows, pages = st.container(gap="xsmall"), -(-len(entries) // _ON_A_PAGE)
        page = st.pagination(pages, key=f"library:page:{words}:{pages}") if pages > 1 else 1
        with rows:
            for entry in entries[(page - 1) * _ON_A_PAGE : page * _ON_A_PAGE]:
                _row(entry)
        if not entries:
            st.caption(
                "None has those words." if words else "None yet. Open a question, change something, and save it."
            )
        _bin()
