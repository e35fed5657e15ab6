"""Finds the desk that an address names. Desks live in the server, so a refresh finds its own."""

import threading
from collections import OrderedDict
from dataclasses import replace

import streamlit as st

from planner import studies
from planner.core.paths import page_of
from planner.core.scenario.scenario import renamed
from planner.core.words import distinct
from planner.reading import examples
from planner.running.warming import example
from planner.store import demo
from planner.store.workspace import Entry, Work
from planner.ui.desk.desk import Desk
from planner.ui.frame import visit

_MOST_DESKS = 100
_desks: OrderedDict[tuple[object, ...], tuple[Desk, float | None]] = OrderedDict()
_tidying = threading.Lock()


def sources(study: str) -> dict[str, str]:
    """The examples and then the saved scenarios, each with a name of its own."""
    names = {item.name: item.title for item in examples.examples() if item.study == study}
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
    asked = st.query_params.get("scenario")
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
    elif entry and entry.name != desk.draft.original.name:
        desk.draft.rename(entry.name)
    keep(desk, entry)
    return desk


def keep(desk: Desk, entry: Entry | None) -> None:
    with _tidying:
        _desks[_key(desk.draft.source)] = desk, entry.updated if entry else None
        _desks.move_to_end(_key(desk.draft.source))
        while len(_desks) > _MOST_DESKS:
            _desks.popitem(last=False)[1][0].beside.rest()


def open_desk(study: str) -> Desk:
    """The scenario in the address, or else the draft's last, or else the study's first example."""
    known, asked, last = sources(study), st.query_params.get("scenario"), None
    if asked not in known:
        with visit.forgiving():
            last = visit.workspace().last_source(visit.draft(), study)
    desk = desk_of(next(source for source in (asked, last, *known) if source and source in known))
    if asked and asked not in known:
        desk.showing["stands in"] = desk.draft.edits
    earlier: Desk | None = st.session_state.get(f"desk:{study}")
    if earlier is not desk:
        st.session_state[f"desk:{study}"], desk.showing["kept"] = desk, None
        if earlier:
            earlier.beside.rest()
    visit.show_address(scenario=desk.draft.source)
    return desk
