"""One budget for all countries, against a budget for each."""

from dataclasses import replace

import streamlit as st

from planner.analysis import pooling
from planner.analysis.pooling import Pooling
from planner.running.task import Task
from planner.ui.state.state import Snapshot
from planner.ui.study import settings, views
from planner.ui.widgets import live
from planner.ui.widgets.faults import show_faults
from planner.ui.widgets.tables import show_grid
from planner.ui.widgets.text import lead, plain


def applies(now: Snapshot) -> bool:
    return pooling.applies(now.scenario)


def found(now: Snapshot) -> Pooling | None:
    """Once `view` has solved the scenario both ways. The plan on show is usually one of the two."""
    (key, batch), plan = now.state.beside.find("pooling"), now.plan
    if not (plan and batch and batch.is_over and key == now.shown.task.key):
        return None
    solved = {
        task.scenario.settings["pooled"]: job.result
        for task, job in zip(batch.tasks, batch.jobs, strict=True)
        if job.result and job.result.has_plan
    }
    if len(solved) < len(batch.jobs):
        return None
    pooled, apart = solved.get(True, plan), solved.get(False, plan)
    return now.state.remembered("pooling", (batch, plan), lambda: Pooling.of(now.answer[0], pooled, apart))


def view(now: Snapshot) -> None:
    scenario = now.answer[0]
    settings.setting(now, "pooled", "pooling")
    st.caption("To give each country a budget, switch pooling off and fill in **Countries' budgets** under **Data**.")
    if not now.plan or now.running or not now.is_current:
        st.caption("This is drawn once there is a plan.")
        return
    options = replace(now.task.options, method="search")
    others = [own for own in pooling.both_ways(scenario) if own != scenario]
    batch = now.state.beside.batch("pooling", now.shown.task.key, lambda: [Task(own, options) for own in others], True)
    if gained := found(now):
        _show(gained)
    elif not batch.is_over:
        views.batch_progress(batch, "other plans")
    for job in batch.jobs if batch.is_over else ():
        if job.error:
            show_faults(job.error)
        elif job.result and not job.result.has_plan:
            st.write(plain(" ".join(job.result.messages)))


def _show(gained: Pooling) -> None:
    lead(gained.sentence, kind="planner-pooling")
    st.write(plain(" ".join(gained.details)))
    if gained.plans_differ:
        live.show_map("pooling", gained.map)
    for grid in gained.tables:
        st.subheader(grid.caption, anchor=False)
        show_grid(grid, most_rows=8)
