"""Writes a desk's work to the workspace: as a draft at every change, and as a saved scenario when asked."""

from planner.ui.desk.desk import Desk
from planner.ui.desk.finding import entry_of, keep
from planner.ui.frame import visit


def autosave(desk: Desk) -> None:
    work = desk.work
    if desk.showing.get("kept") == work:
        return
    with visit.forgiving():
        workspace = visit.workspace()
        workspace.keep_draft(visit.draft(), desk.draft.source, work, desk.draft.is_edited)
        desk.showing["kept"] = work
        # A scenario that was saved before its solve ended gets its result now.
        if (
            work.result
            and not (desk.draft.is_edited or desk.draft.opened.result)
            and (entry := entry_of(desk.draft.source))
        ):
            save_over(desk, entry.name, entry.note)


def save_over(desk: Desk, name: str, note: str) -> None:
    workspace, entry = visit.workspace(), entry_of(desk.draft.source)
    workspace.save(desk.work, name, note, entry.parent if entry else None, over=desk.draft.source)
    desk.draft.opened, desk.showing["kept"] = desk.work, None
    keep(desk, entry_of(desk.draft.source))


def save_variant(desk: Desk, name: str, note: str) -> str:
    """The edits move to the new scenario, with any solve under way, and the old one is as it was."""
    workspace, old_source, old = visit.workspace(), desk.draft.source, desk.draft.opened
    desk.draft.source = workspace.save(desk.work, name, note, parent=old_source)
    desk.draft.opened, desk.showing["kept"] = desk.work, None
    keep(desk, entry_of(desk.draft.source))
    workspace.keep_draft(visit.draft(), old_source, old, is_edited=False)
    keep(Desk(old_source, old), entry_of(old_source))
    return desk.draft.source
