"""Finds the desk that an address names, and saves its draft. Desks live in the server, so a refresh finds its own."""

import threading
from collections import OrderedDict
from dataclasses import replace

import streamlit as st

from planner import studies
from planner.core.paths import page_of
from planner.core.scenario import renamed
from planner.core.words import distinct
from planner.files import scenarios
from planner.ui import visit
from planner.ui.desk import Desk
from planner.workspace import demo
from planner.workspace.examples import example
from planner.workspace.store import Entry, Work

_MOST_DESKS = 100
_desks: OrderedDict[tuple[object, ...], tuple[Desk, float | None]] = OrderedDict()
_tidying = threading.Lock()


def sources(study: str) -> dict[str, str]:
    """The examples and then the saved scenarios, each with a name of its own."""
    names = {item.name: item.title for item in scenarios.examples() if item.study == study}
    saved: dict[str, str] = {}
    with visit.forgiving():
        saved = {entry.id: entry.name for entry in visit.workspace().entries(study)}
    # The latest is listed first, but the oldest keeps its name.
    own = distinct(names | dict(reversed(saved.items())))
    return {source: own[source] for source in (*names, *saved)}


def sharing_a_page(study: str) -> list[str]:
    return [name for name in studies.NAMES if page_of(name) == page_of(study)]


def study_asked_for(study: str) -> str:
    """Of those on its page: the one of the scenario in the address, or else the one shown last."""
    visit.arrive()
    asked = st.session_state.get("just saved", st.query_params.get("scenario"))
    fitting = (name for name in sharing_a_page(study) if asked in sources(name))
    chosen = st.session_state[f"study:{study}"] = next(fitting, st.session_state.get(f"study:{study}", study))
    return str(chosen)


def entry_of(source: str) -> Entry | None:
    with visit.forgiving():
        return visit.workspace().entry(source)
    return None


def _key(source: str) -> tuple[object, ...]:
    return visit.workspace().path, visit.draft(), source


def desk_of(source: str) -> Desk:
    """Of an example or a saved scenario, with this draft's edits."""
    workspace, entry = visit.workspace(), entry_of(source)
    desk, saved_at = _desks.get(_key(source), (None, None))
    has_expired = demo.is_on() and not workspace.path.exists()
    if desk is None or has_expired or saved_at != (entry and entry.updated):
        opened, draft = (entry and workspace.open(source)) or Work(example(source)), None
        with visit.forgiving():
            draft = workspace.open_draft(visit.draft(), source)
        desk = Desk(source, opened, draft and replace(draft, scenario=renamed(draft.scenario, opened.scenario.name)))
    elif entry and entry.name != desk.original.name:
        desk.opened = replace(desk.opened, scenario=renamed(desk.original, entry.name))
        desk.scenario = renamed(desk.scenario, entry.name)
    keep(desk, entry)
    return desk


def keep(desk: Desk, entry: Entry | None) -> None:
    with _tidying:
        _desks[_key(desk.source)] = desk, entry.updated if entry else None
        _desks.move_to_end(_key(desk.source))
        while len(_desks) > _MOST_DESKS:
            _desks.popitem(last=False)[1][0].rest()


def open_desk(study: str) -> Desk:
    """The scenario in the address, or else the draft's last, or else the study's first example."""
    known, asked, last = sources(study), st.session_state.pop("just saved", st.query_params.get("scenario")), None
    if asked not in known:
        with visit.forgiving():
            last = visit.workspace().last_source(visit.draft(), study)
    desk = desk_of(next(source for source in (asked, last, *known) if source and source in known))
    if asked and asked not in known:
        desk.showing["stands in"] = desk.edits
    earlier: Desk | None = st.session_state.get(f"desk:{study}")
    if earlier is not desk:
        st.session_state[f"desk:{study}"], desk.showing["kept"] = desk, None
        if earlier:
            earlier.rest()
    visit.show_address(scenario=desk.source)
    return desk


def autosave(desk: Desk) -> None:
    work = desk.work
    if desk.showing.get("kept") == work:
        return
    with visit.forgiving():
        workspace = visit.workspace()
        workspace.keep_draft(visit.draft(), desk.source, work, desk.is_edited)
        desk.showing["kept"] = work
        # A scenario that was saved before its solve ended gets its result now.
        if work.result and not (desk.is_edited or desk.opened.result) and (entry := entry_of(desk.source)):
            save_over(desk, entry.name, entry.note)


def save_over(desk: Desk, name: str, note: str) -> None:
    workspace, entry = visit.workspace(), entry_of(desk.source)
    workspace.save(desk.work, name, note, entry.parent if entry else None, over=desk.source)
    desk.opened, desk.showing["kept"] = desk.work, None
    keep(desk, entry_of(desk.source))


def save_variant(desk: Desk, name: str, note: str) -> str:
    """The edits move to the new scenario, with any solve under way, and the old one is as it was."""
    workspace, old_source, old = visit.workspace(), desk.source, desk.opened
    desk.source = workspace.save(desk.work, name, note, parent=old_source)
    desk.opened, desk.showing["kept"] = desk.work, None
    keep(desk, entry_of(desk.source))
    workspace.keep_draft(visit.draft(), old_source, old, is_edited=False)
    keep(Desk(old_source, old), entry_of(old_source))
    return desk.source
