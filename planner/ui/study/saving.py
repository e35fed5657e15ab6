"""The sidebar's scenario: choosing it, seeing what it changes, and saving it."""

import streamlit as st

from planner.analysis.differences import Content, changes, content_of
from planner.core.scenario.faults import InputError
from planner.core.words import count, distinct
from planner.reading import examples
from planner.running.warming import example
from planner.store.workspace import Entry
from planner.ui.desk import finding, storing
from planner.ui.desk.desk import Desk
from planner.ui.frame import visit
from planner.ui.widgets.binding import bound_choice
from planner.ui.widgets.faults import show_faults
from planner.ui.widgets.text import bullets, plain

_MOST_SHOWN = 12


def chooser(desk: Desk) -> None:
    names = distinct(
        {key: name for study in finding.sharing_a_page(desk.study.name) for key, name in finding.sources(study).items()}
    )
    tie = bound_choice(
        f"{desk.study.name}:scenario", names, desk.draft.source, lambda source: st.query_params.update(scenario=source)
    )
    st.selectbox("Scenario", format_func=names.__getitem__, **tie)


def parent_of(entry: Entry | None) -> tuple[str, Content] | None:
    if entry and entry.parent and entry.parent in [item.name for item in examples.examples()]:
        return example(entry.parent).name, content_of(example(entry.parent))
    content = visit.workspace().content(entry.parent) if entry and entry.parent else None
    return (content["name"], content) if content else None


def _some(lines: list[str]) -> str:
    return bullets(lines[:_MOST_SHOWN] + [f"And {len(lines) - _MOST_SHOWN} more."] * (len(lines) > _MOST_SHOWN))


def buttons(desk: Desk) -> None:
    with st.container(horizontal=True):
        st.button("Save", icon=":material/save:", on_click=lambda: desk.showing.update(saving=True))
        st.button("Reset", icon=":material/restart_alt:", on_click=desk.reset, help="Drops the unsaved changes.")
    entry, now = finding.entry_of(desk.draft.source), content_of(desk.scenario)
    if unsaved := desk.remembered(
        "unsaved", (desk.draft.original, desk.scenario), lambda: changes(content_of(desk.draft.original), now)
    ):
        st.caption(f"**{count(len(unsaved), 'unsaved change')}**\n{_some(unsaved)}")
    if entry and entry.note:
        st.caption(plain(entry.note))
    with visit.forgiving():
        if parent := parent_of(entry):
            lines = changes(parent[1], content_of(desk.draft.original)) or ["Nothing differs."]
            st.caption(f"**A variant of {plain(parent[0])}**\n{_some(lines)}")


def dialog(desk: Desk) -> None:
    """Not from the sidebar, where a dialog would take on its styles."""
    if desk.showing.get("saving"):
        st.dialog("Save this scenario", on_dismiss=lambda: desk.showing.update(saving=False))(_save)(desk)


def _save(desk: Desk) -> None:
    entry = finding.entry_of(desk.draft.source)
    with st.form(f"save:{desk.draft.source}", border=False):
        name = st.text_input("Name", entry.name if entry else f"{desk.draft.original.name}, my variant", max_chars=120)
        note = st.text_area("Note", entry.note if entry else "", max_chars=4000, placeholder="What it is for")
        with st.container(horizontal=True):
            over = entry is not None and st.form_submit_button("Save over it", type="primary")
            anew = st.form_submit_button("Save as a variant", type="secondary" if entry else "primary")
    try:
        if over:
            storing.save_over(desk, name, note)
        elif anew:
            is_taken = name.strip() == desk.draft.original.name
            storing.save_variant(desk, f"{name}, variant" if is_taken else name, note)
        else:
            return
    except InputError as error:
        show_faults(error, "It was not saved.")
        return
    desk.showing["saving"] = False
    visit.show_address(scenario=desk.draft.source)
    st.rerun()
