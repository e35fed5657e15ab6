"""Download buttons. A file is built when its button is pressed."""

from functools import partial
from typing import Any

import streamlit as st

from planner.analysis import budget_curve
from planner.analysis.appraisal.appraisal import with_futures
from planner.core.solving.result import stopped_early
from planner.reading.scenario_file import ending_of, scenario_file
from planner.ui.state.state import Snapshot
from planner.ui.study import pooling, trains, views
from planner.ui.study.business_case import solved_risks
from planner.ui.widgets import cover
from planner.ui.widgets.downloads import download_buttons


def view(now: Snapshot) -> None:
    from planner.exports import catalogue

    (scenario, result), more = now.answer, dict[str, Any](cover=cover.ask(), trains=trains.planned(now))
    if now.option:
        download_buttons(catalogue.of_option(now.option, now.task.complete_options, **more), scenario.name, "export")
        return
    if result is None:
        files = {f"scenario{ending_of(scenario.study)}": partial(scenario_file, now.scenario)}
        download_buttons(dict(files), now.scenario.name, "export")
        return
    if not now.is_current:
        st.info("These files are of the answer from before your change.")
    elif now.running:
        st.info("The solve has not ended yet, so these files are of an early plan.")
    key, batch = now.state.beside.find("curve")
    has_curve = batch and batch.is_over and key == budget_curve.key(scenario, now.budgets, now.task.options)
    points = views.points_of(now, batch) if batch and has_curve else None
    charts = [] if points is None else budget_curve.charts(scenario, result, points, now.budgets)
    risks = solved_risks(now)
    is_of_it = risks and (risks[0]._case.scenario, risks[0]._case.result.tables) == (scenario, result.tables)
    appraisal = now.state.remembered("with risks", risks, lambda: with_futures(*risks)) if risks and is_of_it else None
    result = stopped_early(result) if now.shown.was_stopped else result
    more["pooling"] = pooling.found(now)
    made = catalogue.of_plan(scenario, result, now.shown.task.complete_options, charts, appraisal, **more)
    download_buttons(made, scenario.name, "export")
    if now.study.budget_curve and not has_curve:
        st.caption("Once Options has drawn the budget curve, the report has it too.")
    if pooling.applies(now) and not more["pooling"]:
        st.caption("Once Options has shown what pooling gains, the report has that too.")
