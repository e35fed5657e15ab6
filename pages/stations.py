"""Where should a new station go?"""

import streamlit as st

from planner.core.layers import Click
from planner.studies.stations import pins
from planner.studies.stations.answer import cost_of_pins
from planner.studies.stations.problem import with_population_exponent
from planner.ui import levers, views
from planner.ui.desk import Desk
from planner.ui.page import study_page
from planner.ui.text import plain
from planner.workspace.tasks import Task


def demand_assumption(desk: Desk) -> None:
    if not desk.scenario.tables.get("demand"):
        levers.presets(
            desk,
            "Assumed: trips grow with population",
            "Gently is with its square root. In proportion, large cities count for more. The total stays the same.",
            "gravity_population_exponent",
            {"Gently": 0.5, "In proportion": 1.0},
            lambda exponent: with_population_exponent(desk.scenario, exponent),
        )


def pin(desk: Desk, click: Click) -> None:
    if change := pins.clicked(desk.scenario, click):
        desk.change(change.changes)


def price_of_pins(desk: Desk) -> None:
    scenario, result = desk.answer
    unpin = pins.unpin_all(desk.scenario)
    if not (unpin and result and result.has_plan and desk.is_current):
        return
    task = Task(scenario.replace(**unpin.changes))
    [job] = desk.batch("unpinned", task.key, lambda: [task], wait=True).jobs
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        if job.state != "done":
            views.while_solving(
                lambda: job.state == "done", lambda: st.info("Comparing your choice with the best plan…")
            )
        elif job.result and job.result.has_plan:
            st.info(plain(cost_of_pins(scenario, result, job.result)), icon=":material/push_pin:")
        st.button(unpin.label, on_click=desk.change, args=(unpin.changes,))


study_page(
    "stations",
    [levers.budget, levers.count("new_stations", "The best number"), "objective", "min_spacing_km", demand_assumption],
    {"Trade-offs": views.trade_offs, "Who gains": views.charts},
    hint="Click the railway to pin a station there. Click a pin to lift it.",
    on_click=pin,
    above_map=price_of_pins,
)
