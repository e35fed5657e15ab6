"""Sweeps of any setting, or of two together."""

from typing import Any

import numpy as np
import streamlit as st

from planner.analysis import overlaying
from planner.analysis.trends import COLOURS, Swept
from planner.core.scenario.faults import Fault, InputError
from planner.core.scenario.settings import SettingInfo, in_play
from planner.core.showing import display
from planner.core.words import count, shown_unit
from planner.running import sweeps
from planner.running.batch import Batch
from planner.store import demo
from planner.store.workspace import Work
from planner.ui.desk.desk import Desk
from planner.ui.widgets.charts import show_chart
from planner.ui.widgets.downloads import download_buttons
from planner.ui.widgets.faults import show_faults
from planner.ui.widgets.map import show_map
from planner.ui.widgets.tables import show_grid
from planner.ui.widgets.text import plain
from planner.ui.widgets.waiting import while_solving

_MOST_POINTS = 200


def _values(desk: Desk, info: SettingInfo, points: int, most: int) -> list[Any]:
    key = f"sweep:{desk.draft.source}:{info.name}"
    if info.labels or info.kind is bool:
        every: list[Any] = list(info.labels) or [False, True]
        return st.multiselect("Values", every, every, lambda value: display.value_of(info, value), key)
    factor, now = shown_unit(info.unit)[1], desk.scenario.settings[info.name]
    low, high = (None if limit is None else limit * factor for limit in (info.minimum, info.maximum))
    span = sorted([0.5 * now * factor, 1.5 * now * factor]) if now else [0.0, 50.0 if info.unit == "share" else 4.0]
    span = np.clip(np.round(span) if info.kind is int else span, low if low is not None else -np.inf, high).tolist()
    ends = [
        st.number_input(title, value=float(f"{value:.4g}"), format="%.10g", key=f"{key}:{title}", width=150)
        for title, value in zip(("From", "To"), span, strict=True)
    ]
    steps = np.linspace(ends[0], ends[1], st.number_input("Points", 2, most, points, key=f"{key}:points", width=130))
    return list(
        dict.fromkeys(round(step) if info.kind is int else float(f"{step / factor:.6g}") for step in steps.tolist())
    )


def _form(desk: Desk) -> None:
    unit, infos = desk.scenario.settings["money_unit"], in_play(desk.study.schema.settings, desk.scenario.settings)
    names = sorted(
        (name for name, info in infos.items() if info.in_model and (info.kind not in (str, list) or info.labels)),
        key="budget".__ne__,
    )
    vary: dict[str, list[Any]] = {}
    for label, points, most in (("Vary", 5, 50), ("And with it", 2, len(COLOURS))):
        with st.container(horizontal=True):
            name = st.selectbox(
                label,
                [name for name in names if name not in vary],
                None if vary else 0,
                lambda name: display.heading(infos[name], unit),
                f"sweep:{desk.study.name}:{label}",
                placeholder="Nothing else",
                width=340,
            )
            if name:
                vary[name] = _values(desk, infos[name], points, most)
    size, most = (
        int(np.prod([len(values) for values in vary.values()])),
        demo.MOST_SWEEP_POINTS if demo.is_on() else _MOST_POINTS,
    )
    if st.button(f"Run {count(size, 'point')}", type="primary", icon=":material/play_arrow:", disabled=not size):
        try:
            if size > most:
                raise InputError(Fault(f"a sweep here has at most {most} points", "Give fewer"))
            tasks = sweeps.tasks(desk.scenario, vary, desk.draft.options)
            desk.beside.batch("sweep", (list(vary), desk.scenario, object()), lambda: tasks)
        except InputError as error:
            show_faults(error, "The sweep was not started.")


def _results(desk: Desk, varied: list[str], batch: Batch, is_current: bool) -> None:
    from planner.exports import catalogue

    if not batch.is_over:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.progress(batch.done / len(batch.jobs), f"Solved {batch.done} of {len(batch.jobs)} points")
            st.button("Stop the sweep", icon=":material/stop:", on_click=batch.release)
    elif len(batch.points) < len(batch.jobs):
        errors = " ".join({str(job.error) for job in batch.jobs if job.error})
        st.info(
            plain(f"{errors} {len(batch.points)} of {len(batch.jobs)} points are solved. Run it again for the rest.")
        )
    if not (points := batch.points):
        return
    swept = desk.remembered("swept", (batch, len(points), batch.is_over), lambda: Swept(varied, points))
    chart, bets = st.columns(2, gap="large")
    with chart:
        titles = {column.title: column for column in swept.indicators}
        show_chart(swept.chart(titles[st.selectbox("Show", list(titles), key=f"sweep:{desk.study.name}:show")]))
    if batch.is_over:
        with bets:
            st.subheader("The safe bets", anchor=False)
            st.write(plain(swept.safe_bets))
            show_grid(swept.choices, most_rows=7)
        show_map(overlaying.map_of_safe_bets(swept.overlay), f"{desk.study.name}:sweep:map", height=440)
        # Opening a point of an earlier scenario would undo the changes made since.
        key = f"sweep:points:{desk.draft.edits}" if is_current else None
        st.caption("Tick a point to open its plan at the top of the page." if key else "Run it again to open a point.")
        if (row := show_grid(swept.table(swept.indicators[:4]), key=key)) is not None:
            desk.take_up(Work(points[row][0], batch.tasks[0].options, points[row][1]))
            st.rerun()
        download_buttons(catalogue.of_sweep(swept), f"{desk.scenario.name} sweep", "sweep")


def view(desk: Desk) -> None:
    _form(desk)
    key, batch = desk.beside.find("sweep")
    if batch:
        varied, scenario, _ = key
        is_current = scenario.replace(**{name: desk.scenario.settings[name] for name in varied}) == desk.scenario
        if not is_current:
            st.badge("This sweep is from before your change", icon=":material/history:", color="orange")
        while_solving(lambda: batch.is_over, lambda: _results(desk, varied, batch, is_current))
