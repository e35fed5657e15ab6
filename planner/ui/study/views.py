"""The views under the map that every study has."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from planner.analysis import budget_curve
from planner.analysis.headline import summary
from planner.core.forecast.market import where_from
from planner.core.scenario.scenario import Scenario, assumptions
from planner.core.showing.charts import Chart
from planner.core.solving.result import Result
from planner.running.batch import Batch
from planner.running.task import Task
from planner.store.workspace import Work
from planner.ui.state.memory import shared
from planner.ui.state.state import Snapshot
from planner.ui.study.answer import progress_of
from planner.ui.widgets import live
from planner.ui.widgets.charts import show_chart
from planner.ui.widgets.controls import button
from planner.ui.widgets.tables import show_table
from planner.ui.widgets.text import bullets, plain


def batch_progress(batch: Batch, noun: str, stop: str = "") -> None:
    total = len(batch.jobs)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        live.progress(
            noun, lambda: (batch.done / total, f"Solved {batch.done} of {total} {noun}"), lambda: batch.is_over
        )
        if stop:
            button(stop, batch.release, icon=":material/stop:")


def open_plan(now: Snapshot, work: Work) -> str:
    """The page may be scrolled far down, so it says what is now at the top."""
    assert work.result
    return now.edit(work) and f"That plan is now on the map. {summary(work.scenario, work.result)}"


def curve(now: Snapshot) -> Batch:
    scenario, span, options = now.answer[0], now.budgets, now.task.options
    key = budget_curve.key(scenario, span, options)
    return now.state.beside.batch("curve", key, lambda: budget_curve.tasks(scenario, span, options))


def points_of(now: Snapshot, batch: Batch) -> list[tuple[Scenario, Result]]:
    """Of the budget curve."""
    result, points = now.answer[1], batch.points
    if not (result and batch.is_over) or now.running:
        return points
    return shared("curve's points", (now.answer, points), lambda: budget_curve.with_this_plan(result, points))


def _budget_curve(now: Snapshot) -> None:
    (scenario, result), span, options, batch = now.answer, now.budgets, now.task.options, curve(now)
    assert result
    is_over, points = batch.is_over, points_of(now, batch)

    def open_point(budget: float) -> str:
        found = ((point, plan) for point, plan in points if point.settings["budget"] == budget)
        return next((open_plan(now, Work(point, options, plan)) for point, plan in found), "")

    chart, *steps = shared("curve", (now.answer, points), lambda: budget_curve.charts(scenario, result, points, span))
    places = st.columns(1 + len(steps), gap="large")
    with places[0]:
        show_chart(chart, f"curve:{now.state.source}:{now.version}", open_point)
        if not is_over:
            batch_progress(batch, "budgets")
        elif (best := budget_curve.best_value(scenario, result, points)) and best.beats_this_plan and best.npv > 0:
            take = partial(open_point, best.scenario.settings["budget"])
            button("Open the plan with the best net present value", take, type="primary")
    with places[-1]:
        side_by_side(steps, columns=1)


def _analysis(name: str, now: Snapshot) -> None:
    scenario, result = now.answer
    task = Task(scenario, now.task.options, name)
    [job] = now.state.beside.batch(name, task.key, lambda: [task]).jobs
    if job.state != "done":
        live.progress(name, partial(progress_of, job, "Working out the chart"), lambda: job.state == "done")
    elif job.error:
        st.error(plain(job.error))
        button("Try again", partial(now.state.beside.forget, name), f"again:{name}")
    elif result:
        chart = partial(now.study.analyses[name].chart, scenario, result, job.result or [])
        show_chart(shared(f"chart of {name}", (scenario, result, job.result), chart))


def trade_offs(now: Snapshot) -> None:
    if now.running or not now.shown.result:
        st.caption("The trade-offs are drawn once the solve has ended.")
        return
    parts: list[Callable[[Snapshot], None]] = [_budget_curve] if now.study.budget_curve else []
    parts += [partial(_analysis, name) for name in now.study.analyses]
    for column, draw in zip(st.columns(len(parts), gap="large"), parts, strict=True):
        with column:
            draw(now)


def side_by_side(charts: list[Chart], columns: int = 2) -> None:
    free: list[Any] = []
    for chart in charts:
        is_wide = chart.wide
        free = [st.container()] if is_wide else free or list(st.columns(columns, gap="large"))
        with free.pop(0):
            show_chart(chart)


def charts(now: Snapshot) -> None:
    scenario, plan = now.answer[0], now.plan
    drawn = shared("charts", now.answer, lambda: list(now.study.charts(scenario, plan))) if plan else []
    if not (drawn or now.running):
        st.write("Nothing is built, so nothing changes." if plan else "There is no plan to show.")
    if plan and (sources := where_from(plan.indicators)):
        st.write(sources)
    side_by_side(drawn)


def plan(now: Snapshot) -> None:
    scenario = now.answer[0]
    if not now.plan:
        st.write("There is no plan to list.")
        return
    for table in now.study.result_tables_for(scenario):
        st.subheader(table.title, anchor=False)
        show_table(table, now.plan.tables.get(table.name, []), scenario.settings["money_unit"])


def how_it_works(now: Snapshot) -> None:
    st.write(now.study.explained(now.scenario))
    st.caption(f"It follows {now.study.citation}")
    if assumed := assumptions(now.scenario):
        st.write(f"**What this scenario assumes**\n{bullets(assumed)}")
