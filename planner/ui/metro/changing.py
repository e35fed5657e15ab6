"""What the penalty for changing line does to the plan."""

from dataclasses import replace

import streamlit as st

from planner.core.scenario.scenario import Scenario
from planner.core.solving import solver
from planner.core.solving.result import Result
from planner.core.words import large, number
from planner.running.task import Task
from planner.studies.metro.show import layers
from planner.ui.desk.desk import Desk
from planner.ui.widgets.map import show_map
from planner.ui.widgets.text import bullets, plain
from planner.ui.widgets.waiting import while_solving

_USUAL_PENALTY_KM = 0.8


def view(desk: Desk) -> None:
    scenario, result = desk.answer
    if not (result and result.has_plan) or desk.main.is_running:
        st.caption("This is drawn once there is a plan.")
        return
    own = scenario.settings["transfer_penalty"]
    other = scenario.replace(transfer_penalty=0 if own else _USUAL_PENALTY_KM)
    task = Task(other, replace(desk.draft.options, method="search", time_limit=5))
    [job] = desk.beside.batch("changing", task.key, lambda: [task]).jobs

    def draw() -> None:
        if job.error or not (job.result and job.result.has_plan):
            st.error(plain(job.error or "No plan was found to compare with."))
        else:
            plans = [(other, job.result), (scenario, result)]
            _side_by_side(desk, plans if own else plans[::-1])

    while_solving(lambda: job.state == "done", lambda: st.caption("Solving the other case…"), draw)


def _side_by_side(desk: Desk, plans: list[tuple[Scenario, Result]]) -> None:
    penalised = plans[1][0]
    km = number(penalised.settings["transfer_penalty"])
    titles = "Planned as if nobody minds a change", f"Planned for a change that feels like {km} km"
    for column, title, (scenario, result) in zip(st.columns(2), titles, plans, strict=True):
        with column:
            st.subheader(title, anchor=False)
            really = solver.score(desk.study, penalised, result.tables).indicators["trips_won"]
            show_map(layers.draw(scenario, result), f"metro:changing:{titles.index(title)}", height=400)
            figures = [f"{figure.label}: {figure.value}" for figure in desk.study.answer(scenario, result).figures[:3]]
            check = [f"If a change does feel like {km} km, the metro carries {large(round(really))} trips"]
            st.write(bullets(figures + check * (scenario is not penalised)))
