"""Download buttons. A file is built when its button is pressed."""

from functools import partial

import streamlit as st

from planner.analysis import budget_curve
from planner.core.solving.result import stopped_early
from planner.reading.scenario_file import ending_of, scenario_file
from planner.ui.desk.desk import Desk
from planner.ui.widgets.downloads import download_buttons


def view(desk: Desk) -> None:
    from planner.exports import catalogue

    scenario, result = desk.answer
    if result is None or desk.main.shown is None:
        download_buttons(
            {f"scenario{ending_of(scenario.study)}": partial(scenario_file, desk.scenario)},
            desk.scenario.name,
            "export",
        )
        return
    if not desk.is_current:
        st.info("These are of the answer on show, from before your change.")
    key, batch = desk.beside.find("curve")
    has_curve = batch and batch.is_over and key == budget_curve.key(scenario, desk.draft.budgets, desk.draft.options)
    charts = budget_curve.charts(scenario, result, batch.points, desk.draft.budgets) if batch and has_curve else []
    kept = desk.showing.get("appraisal")
    appraisal = kept if kept and (kept._case.scenario, kept._case.result.tables) == (scenario, result.tables) else None
    if desk.main.shown.stopped_at is not None:
        result = stopped_early(result)
    files = catalogue.of_plan(scenario, result, desk.main.shown.task.complete_options, charts, appraisal)
    download_buttons(files, scenario.name, "export")
    if desk.study.budget_curve and not has_curve:
        st.caption("Once Trade-offs has drawn the budget curve, the report has it too.")
