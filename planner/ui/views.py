"""The views under the map that every study has."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from planner.core.charts import Bars, Chart
from planner.core.scenario import assumptions, fingerprint
from planner.ui.charts import show_chart
from planner.ui.desk import Desk
from planner.ui.tables import show_table
from planner.ui.text import bullets, plain
from planner.workspace import curves, sweeps
from planner.workspace.job import Job
from planner.workspace.tasks import Task


def while_solving(jobs: list[Job], draw: Callable[[], object]) -> None:
    """Draws again and again until the jobs are done."""

    def redraw() -> None:
        if all(job.state == "done" for job in jobs):
            st.rerun()
        draw()

    if all(job.state == "done" for job in jobs):
        draw()
    else:
        st.fragment(redraw, run_every=1.0)()


def _budget_curve(desk: Desk) -> None:
    (scenario, result), curve = desk.answer, desk.study.budget_curve
    assert curve and result
    if desk.is_solving and not desk.study.methods[desk.options.method].quick:
        st.caption("The budget curve is drawn once the solve ends.")
        return
    span = desk.budgets
    key = (fingerprint(scenario.replace(budget=0, **curve.settings)), span, desk.options.seed)
    jobs = desk.side_jobs("curve", key, lambda: curves.tasks(scenario, span, desk.options), wait=False)

    def draw() -> None:
        done = [job for job in jobs if job.state == "done" and job.result]
        scenarios, results = [job.task.scenario for job in done], [job.result for job in done]
        complete = all(job.state == "done" for job in jobs)
        if complete:
            results = desk.remembered("curve", key, lambda: sweeps.share_plans(scenarios, results))
        points = list(zip(scenarios, results, strict=True))
        planned, places = (
            [point for point in points if point[1].has_plan],
            st.columns(1 + bool(curve.steps), gap="large"),
        )
        with places[0]:
            budget = show_chart(curves.chart(scenario, result, points, span), f"{desk.study.name}:curve:{desk.edits}")
            if not complete:
                st.progress(len(done) / len(jobs), f"Solved {len(done)} of {len(jobs)} budgets")
        if curve.steps and len(planned) > 1:
            with places[1]:
                show_chart(curve.steps(planned))
        if budget is not None:
            desk.open_point(*next(point for point in points if point[0].settings["budget"] == budget))
            st.rerun()

    while_solving(jobs, draw)


def _analysis(desk: Desk, name: str) -> None:
    scenario, result = desk.answer
    task = Task(scenario, analysis=name)
    [job] = desk.side_jobs(name, task.key, lambda: [task], wait=False)

    def draw() -> None:
        if job.state != "done":
            st.caption("Working out the chart…")
        elif job.error:
            st.error(plain(job.error))
        elif result:
            show_chart(desk.study.analyses[name].chart(scenario, result, job.result or []))

    while_solving([job], draw)


def trade_offs(desk: Desk) -> None:
    study = desk.study
    columns = iter(st.columns(len(study.analyses) + bool(study.budget_curve), gap="large"))
    if study.budget_curve:
        with next(columns):
            _budget_curve(desk)
    for name in study.analyses:
        with next(columns):
            _analysis(desk, name)


def side_by_side(charts: list[Chart]) -> None:
    free: list[Any] = []
    for chart in charts:
        is_wide = isinstance(chart, Bars) and chart.wide
        free = [st.container()] if is_wide else free or list(st.columns(2, gap="large"))
        with free.pop(0):
            show_chart(chart)


def charts(desk: Desk) -> None:
    scenario, result = desk.answer
    drawn = list(desk.study.charts(scenario, result)) if result and result.has_plan else []
    if not drawn:
        st.write("Nothing is built, so nothing changes.")
    side_by_side(drawn)


def plan(desk: Desk) -> None:
    scenario, result = desk.answer
    if not (result and result.has_plan):
        st.write("There is no plan to list.")
        return
    for table in desk.study.result_tables:
        st.subheader(table.title, anchor=False)
        show_table(table, result.tables.get(table.name, []), scenario.settings["money_unit"])


def data(desk: Desk) -> None:
    tables = {table.title: table for table in desk.study.schema.tables}
    table = tables[st.selectbox("Table", list(tables), key=f"{desk.study.name}:table", width=360)]
    st.caption(table.help)
    show_table(table, desk.scenario.tables.get(table.name, []), desk.scenario.settings["money_unit"])


def how_it_works(desk: Desk) -> None:
    about = desk.scenario.about
    model, assumed = st.columns(2, gap="large")
    with model:
        st.subheader("The model", anchor=False)
        st.write(desk.study.how_it_works)
        st.caption(f"After {desk.study.citation}")
    with assumed:
        st.subheader("This scenario and its assumptions", anchor=False)
        st.write(plain(about.get("description", desk.scenario.name)))
        st.write(bullets(assumptions(desk.scenario)))
