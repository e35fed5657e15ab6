"""The Compare page."""

import streamlit as st

from planner import studies
from planner.analysis.certainty import caption
from planner.analysis.comparison import MOST_COMPARED, Comparison
from planner.core.solving.result import Result, stopped_early
from planner.core.words import count, distinct
from planner.exports import catalogue
from planner.store.workspace import Work
from planner.ui.desk import finding
from planner.ui.desk.desk import Desk
from planner.ui.frame import visit
from planner.ui.widgets.binding import bound, bound_choice
from planner.ui.widgets.downloads import download_buttons
from planner.ui.widgets.faults import show_faults
from planner.ui.widgets.map import show_map
from planner.ui.widgets.tables import show_grid
from planner.ui.widgets.text import bullets, lead, plain
from planner.ui.widgets.waiting import rerun_when

_EDITED = "~edited"  # After a source, for this draft's unsaved changes to it.


def _as_reported(work: Work) -> Result | None:
    return stopped_early(work.result) if work.result and work.was_stopped else work.result


def _offered() -> dict[str, dict[str, str]]:
    """By study, what can be compared. Unsaved work comes first, or else the latest variant, each after its parent."""
    offered = {study: finding.sources(study) for study in studies.NAMES}
    with visit.forgiving():
        for entry in visit.workspace().entries()[:1]:
            if (names := offered.get(entry.study, {})).keys() >= {entry.parent, entry.id}:
                pair = {source: names[source] for source in (str(entry.parent), entry.id)}
                offered = {entry.study: {}} | offered | {entry.study: pair | names}
        for draft in reversed(visit.workspace().edited_drafts()):
            if draft.id == visit.draft() and (name := offered.get(draft.study, {}).get(draft.source)):
                pair = {draft.source: name, draft.source + _EDITED: f"Edited: {name}"}
                offered = {draft.study: {}} | offered | {draft.study: distinct(pair | offered[draft.study])}
    return offered


def _choose(offered: dict[str, dict[str, str]]) -> tuple[str, list[str]]:
    asked, named = st.query_params.get_all("with"), st.query_params.get("study")
    study = next(
        name for name in (*(s for s in offered if offered[s].keys() & set(asked)), named, *offered) if name in offered
    )
    names = offered[study]
    chosen = [item for item in dict.fromkeys(asked) if item in names][:MOST_COMPARED]
    if len(chosen) < len(set(asked)):
        st.session_state["compare:lost"] = chosen, len(set(asked)) - len(chosen)
    chosen = chosen if asked or named else list(names)[:2]

    def go(study: str, items: list[str]) -> None:
        st.query_params.from_dict(visit.address(**{"study": study, "with": items}))

    tie = bound_choice("compare:study", studies.NAMES, study, lambda other: go(other, list(offered[other])[:2]))
    st.selectbox("Question", format_func=lambda name: studies.get(name).title, width=170, **tie)
    tie = bound(f"compare:with:{study}", chosen, lambda items: go(study, items), "default")
    help = "Two to four. The others are measured against the first."
    st.multiselect(
        "Scenarios", list(names), format_func=names.__getitem__, max_selections=MOST_COMPARED, help=help, **tie
    )
    visit.show_address(**{"study": study, "with": chosen})
    return study, chosen


def _desk(item: str) -> Desk:
    desk = finding.desk_of(item.removesuffix(_EDITED))
    if desk.draft.is_edited and not item.endswith(_EDITED):
        desk = desk.remembered("unedited", desk.draft.opened, lambda: Desk(desk.draft.source, desk.draft.opened))
    desk.catch_up()
    if not (desk.is_current or desk.main.was_running):
        desk.solve()
        desk.catch_up()
    return desk


def _show(compared: Comparison) -> None:
    for start in range(0, len(compared.plans), 2):
        for rank, column in zip(range(start, len(compared.plans)), st.columns(2), strict=False):
            with column, st.container(gap="xsmall"):
                st.subheader(plain(compared.titles[rank]), anchor=False)
                show_map(compared.maps[rank], f"compare:map:{rank}", height=360)
                st.write(plain(caption(*compared.plans[rank])))
    st.subheader("The figures, and their changes from A", anchor=False)
    show_grid(compared.indicators, most_rows=20)
    st.subheader("Inputs that differ", anchor=False)
    if compared.settings.rows:
        show_grid(compared.settings)
    st.write(bullets(compared.table_changes) or "The tables are the same.")
    st.subheader("Where the plans differ", anchor=False)
    if compared.map_of_differences:
        show_map(compared.map_of_differences, "compare:differences")
    show_grid(works) if (works := compared.works_that_differ).rows else st.write(compared.if_none_differ)
    st.subheader("Export", anchor=False)
    download_buttons(catalogue.of_comparison(compared), "comparison", "compare")


def page() -> None:
    offered = _offered()
    st.title("How do the scenarios compare?", anchor=False)
    with st.container(horizontal=True):
        study, chosen = _choose(offered)
    visit.show_workspace_fault()
    if (lost := st.session_state.get("compare:lost")) and lost[0] == chosen:
        st.info(f"Your link names {count(lost[1], 'more scenario')}, deleted or not in this workspace.")
    if len(chosen) < 2:
        lead("Choose two to four scenarios above. To make one, change an example and save it.")
        return
    opened = [_desk(item) for item in chosen]
    names, plans = (
        [offered[study][item] for item in chosen],
        [(desk.scenario, _as_reported(desk.work)) for desk in opened],
    )
    if any(desk.main.was_running for desk in opened):

        def progress() -> None:
            done = sum(not desk.main.is_running for desk in opened)
            st.progress(done / len(opened), f"Solved {done} of {len(opened)} scenarios")

        rerun_when(lambda: not any(desk.main.is_running for desk in opened), draw=progress)
    elif failed := next((desk for desk in opened if desk.main.latest and desk.main.latest.error), None):
        assert failed.main.latest and failed.main.latest.error
        show_faults(failed.main.latest.error)
        st.button("Solve again", on_click=failed.solve)
    elif len(solved := [(scenario, result) for scenario, result in plans if result]) < len(plans):
        st.rerun()
    else:
        _show(opened[0].remembered("comparison", (names, solved), lambda: Comparison(names, solved)))
