"""The views under the map that every study has."""

import math
from functools import partial
from typing import Any

import streamlit as st

from planner.analysis import budget_curve
from planner.core.scenario.scenario import assumptions
from planner.core.showing.charts import Chart
from planner.core.words import number
from planner.running.job import Job
from planner.running.task import Task
from planner.store.workspace import Work
from planner.ui.desk.desk import Desk
from planner.ui.widgets.charts import show_chart
from planner.ui.widgets.memory import shared
from planner.ui.widgets.tables import show_table
from planner.ui.widgets.text import bullets, plain
from planner.ui.widgets.waiting import while_solving


def _budget_curve(desk: Desk) -> None:
    (scenario, result), curve, span = desk.answer, desk.study.budget_curve, desk.draft.budgets
    assert curve and result
    if desk.main.is_running and not desk.draft.task.is_quick:
        st.caption("The budget curve is drawn once the solve ends.")
        return
    key = budget_curve.key(scenario, span, desk.draft.options)
    batch = desk.beside.batch("curve", key, lambda: budget_curve.tasks(scenario, span, desk.draft.options))

    def draw() -> None:
        points, places = batch.points, st.columns(1 + bool(curve.steps), gap="large")
        drawn, *steps = budget_curve.charts(scenario, result, points, span)
        with places[0]:
            budget = show_chart(drawn, f"{desk.study.name}:curve:{desk.draft.source}:{desk.draft.edits}")
            if not batch.is_over:
                st.progress(batch.done / len(span), f"Solved {batch.done} of {len(span)} budgets")
        with places[-1]:
            side_by_side(steps, columns=1)
        for point, plan in points:
            if point.settings["budget"] == budget:
                desk.take_up(Work(point, desk.draft.options, plan))
                st.rerun()

    while_solving(lambda: batch.is_over, draw)


def chart_progress(job: Job, limit: float) -> tuple[float, str]:
    """An analysis reports no steps, so the bar follows the clock."""
    if job.state == "queued":
        return 0.0, f"The chart is waiting for a free core: {job.age:.0f} s so far"
    if job.state == "preparing" and job.prepared:
        title, done, total = job.prepared
        return done / total, f"{title}: {done:,} of {total:,}"
    if job.state == "preparing":
        return 0.0, f"Preparing the solver for the chart: {job.age:.0f} s so far"
    left = (
        f"at most {number(math.ceil(limit - job.seconds))} s left"
        if job.seconds < limit < math.inf
        else f"{job.seconds:.0f} s so far"
    )
    return min(job.seconds / limit, 0.99), f"Working out the chart: {left}"


def _analysis(desk: Desk, name: str) -> None:
    if desk.main.is_running and not desk.draft.task.is_quick:
        st.caption("This chart is drawn once the solve ends.")
        return
    scenario, result = desk.answer
    task = Task(scenario, desk.draft.options, name)
    [job] = desk.beside.batch(name, task.key, lambda: [task]).jobs

    def draw() -> None:
        if job.state != "done":
            st.progress(*chart_progress(job, task.complete_options.time_limit or desk.study.time_limit))
        elif job.error:
            st.error(plain(job.error))
            st.button("Try again", f"{desk.study.name}:again:{name}", on_click=desk.beside.forget, args=(name,))
        elif result:
            chart = partial(desk.study.analyses[name].chart, scenario, result, job.result or [])
            show_chart(shared(f"chart of {name}", (scenario, result, job.result), chart))

    while_solving(lambda: job.state == "done", draw)


def trade_offs(desk: Desk) -> None:
    study = desk.study
    columns = iter(st.columns(len(study.analyses) + bool(study.budget_curve), gap="large"))
    if study.budget_curve:
        with next(columns):
            _budget_curve(desk)
    for name in study.analyses:
        with next(columns):
            _analysis(desk, name)


def side_by_side(charts: list[Chart], columns: int = 2) -> None:
    free: list[Any] = []
    for chart in charts:
        is_wide = chart.wide
        free = [st.container()] if is_wide else free or list(st.columns(columns, gap="large"))
        with free.pop(0):
            show_chart(chart)


def charts(desk: Desk) -> None:
    scenario, result = desk.answer
    drawn = []
    if result and result.has_plan:
        drawn = shared("charts", desk.answer, lambda: list(desk.study.charts(scenario, result)))
    if not drawn:
        st.write("Nothing is built, so nothing changes.")
    side_by_side(drawn)


def plan(desk: Desk) -> None:
    scenario, result = desk.answer
    if not (result and result.has_plan):
        st.write("There is no plan to list.")
        return
    for table in desk.study.result_tables_for(scenario):
        st.subheader(table.title, anchor=False)
        show_table(table, result.tables.get(table.name, []), scenario.settings["money_unit"])


def how_it_works(desk: Desk) -> None:
    about = desk.scenario.about
    model, assumed = st.columns(2, gap="large")
    with model:
        st.subheader("The model", anchor=False)
        st.write(desk.study.explained(desk.scenario))
        st.caption(f"After {desk.study.citation}")
    with assumed:
        st.subheader("This scenario and its assumptions", anchor=False)
        st.write(plain(about.get("description", desk.scenario.name)))
        st.write(bullets(assumptions(desk.scenario)))
