"""Is the plan worth its money, and how sure is that?"""

from functools import partial

import streamlit as st

from planner.analysis.appraisal import appraisal as appraising
from planner.analysis.appraisal import futures, showing
from planner.analysis.appraisal.appraisal import Appraisal
from planner.analysis.appraisal.cash_flow import OWN_SETTINGS
from planner.core.forecast.schema import is_forecast
from planner.core.scenario.faults import InputError
from planner.core.scenario.settings import in_play
from planner.core.solving.run import Options
from planner.core.words import file_stem
from planner.running.batch import Batch
from planner.store import demo
from planner.ui.desk.desk import Desk
from planner.ui.study import levers, views
from planner.ui.widgets.faults import show_faults
from planner.ui.widgets.map import show_map
from planner.ui.widgets.memory import shared
from planner.ui.widgets.tables import show_grid
from planner.ui.widgets.text import bullets, lead, plain
from planner.ui.widgets.waiting import while_solving

_FUTURES = 20


def _workbook(found: Appraisal) -> bytes:
    from planner.exports.business_case import business_case

    return business_case(found)


def _folded(desk: Desk, title: str) -> st.delta_generator.DeltaGenerator | None:
    """What is in it is drawn only while it is open."""
    box = st.expander(title, key=f"{desk.study.name}:case:{title}", on_change="rerun")
    return box if box.open else None


def view(desk: Desk) -> None:
    scenario, result = desk.answer
    if not is_forecast(scenario):
        st.write(
            "A business case needs the forecast. In the paper's model all take the fastest way, which overrates riders."
        )
        st.button("Switch to the forecast", type="primary", on_click=desk.mend, args=({"mode_choice": "logit"},))
        return
    if not (result and result.has_plan) or desk.main.is_running:
        st.caption("The business case follows once there is a plan.")
        return
    assert desk.study.business
    plan, own = result.tables, desk.study.business.own_plan(scenario)
    if (
        own
        and st.segmented_control("Of", ["The proposed plan", "Your plan"], default="The proposed plan") == "Your plan"
    ):
        plan = own
    try:
        with st.spinner("Appraising…"):
            found = shared("appraisal", (scenario, plan), lambda: appraising.appraise(scenario, plan))
    except InputError as error:
        show_faults(error)
    else:
        _show(desk, found)
    _assumptions(desk)


def _show(desk: Desk, found: Appraisal) -> None:
    lead(showing.sentence(found), kind="planner-case")
    if not (charts := showing.charts(found)):
        return
    *places, last = st.columns(4, vertical_alignment="center")
    for place, figure in zip(places, showing.figures(found), strict=True):
        place.metric(figure.label, plain(figure.value), help=figure.help)
    name, help = f"{file_stem(desk.scenario.name)}-business-case.xlsx", "With live formulas over its assumptions."
    last.download_button(
        "Workbook", partial(_workbook, found), name, help=help, on_click="ignore", icon=":material/download:"
    )
    views.side_by_side(charts)
    st.caption(bullets(showing.details(found)))
    if box := _folded(desk, "Each part, and where it breaks even"):
        with box:
            for grid in (showing.parts(found), showing.switching_values(found), showing.totals(found)):
                show_grid(grid, most_rows=20)
    if box := _folded(desk, "What is safe to start now?"):
        with box:
            _futures(desk, found)


def _assumptions(desk: Desk) -> None:
    if box := _folded(desk, "Assumptions"):
        infos = in_play(desk.study.schema.settings, desk.scenario.settings).values()
        box.caption("All are assumptions: put in your own. Their ranges are in the table Uncertainty, under Data.")
        places = box.columns(3)
        for rank, info in enumerate(info for info in infos if info.name in OWN_SETTINGS or not info.in_model):
            with places[rank % len(places)]:
                levers.setting(desk, info.name, "case")


def _futures(desk: Desk, found: Appraisal) -> None:
    how_many = min(_FUTURES, demo.MOST_SWEEP_POINTS) if demo.is_on() else _FUTURES
    changes = futures.changes_in(found._case, how_many, desk.draft.options.seed)
    key, batch = desk.beside.find("futures")
    if not batch or key != found or batch.is_released:
        st.write(
            f"Draws {how_many} futures of cost and traffic, and chooses the plan again in each, within the same budget."
        )
        if st.button("Choose it again", type="primary", icon=":material/play_arrow:"):
            options = Options(seed=desk.draft.options.seed, iterations=desk.draft.options.iterations)
            desk.beside.forget("futures")
            desk.beside.batch("futures", found, lambda: futures.tasks(found._case, changes, options))
            st.rerun()
        return

    def progress(batch: Batch) -> None:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.progress(batch.done / how_many, f"Solved {batch.done} of {how_many} futures")
            st.button("Stop the futures", icon=":material/stop:", on_click=batch.release)

    def draw(batch: Batch) -> None:
        if error := next((job.error for job in batch.jobs if job.error), None):
            show_faults(error)
            st.button("Try again", on_click=desk.beside.forget, args=("futures",))
        elif len(batch.points) == how_many:
            _show_futures(
                desk,
                found,
                desk.remembered("futures", batch, lambda: futures.Futures(found._case, changes, batch.points)),
            )

    while_solving(lambda: batch.is_over, partial(progress, batch), partial(draw, batch))


def _show_futures(desk: Desk, found: Appraisal, solved: futures.Futures) -> None:
    with st.spinner("Laying the plans over each other…"):
        words, regrets = showing.regret(found, solved)
        st.markdown(f"**{plain(solved.sentence)}** {plain(words)}")
    show_map(showing.map_of(solved), f"{desk.study.name}:futures:map", height=440)
    show_grid(showing.robustness(solved), most_rows=8)
    show_grid(regrets, most_rows=8)
    desk.showing["appraisal"] = appraising.with_futures(found, solved)
