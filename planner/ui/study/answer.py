"""The top of a study's page: the question, the answer, how sure we are, and the solve's progress."""

import time
from functools import partial

import streamlit as st

from planner.analysis.certainty import certainty, doubts
from planner.core.forecast.schema import lacks_counts
from planner.core.solving.result import Result
from planner.core.words import number
from planner.reading.examples import examples, leading_examples
from planner.running.job import Job
from planner.store import demo
from planner.ui.desk.desk import Desk
from planner.ui.widgets.faults import show_faults
from planner.ui.widgets.text import lead, plain
from planner.ui.widgets.waiting import rerun_when

_SECONDS_BETWEEN_REDRAWS = 1.5
_USUAL_COMPILING_SECONDS = 50
_SMALL_GAP = 0.05
_WHAT_A_GAP_IS = (
    "A percentage is the gap: it is proved that no plan's objective is better by more. A wide gap, or none, may only "
    "mean that the proof is unfinished. How this works says what the objective is."
)


def heading(desk: Desk) -> None:
    question, status = st.columns([5, 4], vertical_alignment="top")
    question.title(desk.study.question, anchor=False)
    with status:
        if desk.main.was_running:
            # Each look costs the browser a tenth of a second, so only an answer that is out of date gets many.
            pause = 1.0 if desk.main.shown in (None, desk.main.latest) else 0.4
            rerun_when(partial(_has_news, desk, desk.answer[1], time.monotonic()), pause, partial(_progress, desk))
        else:
            _status(desk)


def _status(desk: Desk) -> None:
    result = desk.answer[1]
    with st.container(horizontal=True, horizontal_alignment="right", vertical_alignment="center"):
        assert desk.main.shown
        interrupted = desk.main.shown.stopped_at is not None or desk.main.shown.error is not None
        if not desk.is_current:
            st.badge("Out of date: the scenario has changed", icon=":material/history:", color="orange")
        elif result:
            words = plain(certainty(result, desk.scenario))
            if interrupted and result.status == "feasible":
                words += ", stopped early"
            if result.has_plan:
                st.badge(
                    words,
                    icon=":material/verified:" if result.status == "optimal" else None,
                    help=None if result.status == "optimal" else _WHAT_A_GAP_IS,
                    color="green" if (result.gap or 0) <= _SMALL_GAP else "gray",
                )
            else:
                st.badge(words, icon=":material/block:", color="red")
        if not desk.is_current or interrupted:
            st.button("Solve", type="primary", icon=":material/play_arrow:", on_click=desk.solve)
        elif result and _could_gain_by_time(desk, result):
            help = "Takes three times as long. The plan on show stays unless a better one is found."
            st.button("Search longer", icon=":material/more_time:", on_click=desk.search_longer, help=help)


def _could_gain_by_time(desk: Desk, result: Result) -> bool:
    is_unsure = result.status == "feasible" and (result.gap is None or result.gap > _SMALL_GAP)
    limit = desk.draft.options.time_limit or desk.study.time_limit
    return (
        is_unsure and 0.8 * limit < result.seconds < 3600 and desk.draft.options.method == "auto" and not demo.is_on()
    )


def _has_news(desk: Desk, drawn: Result | None, drawn_at: float) -> bool:
    job = desk.main.latest
    assert job
    is_first = desk.main.shown is not job and job.task.key == desk.draft.task.key
    has_plan, may_redraw = job.has_a_plan_to_show, time.monotonic() > drawn_at + _SECONDS_BETWEEN_REDRAWS
    improved = has_plan and (drawn is None or job.result.objective != drawn.objective)
    return bool(job.state == "done" or (has_plan and is_first) or (improved and may_redraw))


def _progress(desk: Desk) -> None:
    assert desk.main.latest
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.progress(*_progress_of(desk.main.latest, desk))
        # A callback, since a redraw for a better plan would swallow the click.
        st.button("Stop", icon=":material/stop:", help="Keeps the best plan so far.", on_click=desk.main.stop)


def _progress_of(job: Job, desk: Desk) -> tuple[float, str]:
    if job.state == "queued":
        return 0.0, "Waiting for a free core"
    if job.state == "preparing" and job.prepared:
        title, done, total = job.prepared
        return done / total, f"{title}: {done:,} of {total:,}"
    if job.state == "preparing":
        once = ". The first time, this takes up to a minute" if job.age > 3 else ""
        return min(job.age / _USUAL_COMPILING_SECONDS, 0.95), f"Preparing the solver{once}"
    limit = job.task.complete_options.time_limit or desk.study.time_limit
    so_far = "Solving"
    if job.result and job.result.has_plan:
        so_far = "Improving the plan" if job.result.gap is None else certainty(job.result)
    if job.task.key != desk.draft.task.key:
        so_far = "Solving the earlier scenario"
    return min(job.seconds / limit, 1.0), f"{so_far}, at most {number(round(max(limit - job.seconds, 1)))} s left"


def _fitted_instead(desk: Desk) -> list[str]:
    """A paper's example that is switched to the forecast keeps the paper's demand, which was never fitted."""
    if not (lacks_counts(desk.answer[0]) and any(item.name == desk.draft.source for item in examples())):
        return []
    fitted = next(item for item in leading_examples() if item.study == desk.study.name)
    return [f"The scenario “{fitted.title}” is fitted to counts."] * (fitted.name != desk.draft.source)


def summary(desk: Desk) -> None:
    scenario, result = desk.answer
    if desk.draft.fault:
        show_faults(desk.draft.fault, "That change was not made.")
        if desk.showing.get("fault told") is not desk.draft.fault:
            desk.showing["fault told"] = desk.draft.fault
            st.toast("That change was not made. The top of the page says why.", icon=":material/error:")
    if desk.main.shown and desk.main.shown.error:
        show_faults(desk.main.shown.error)
    if result is None:
        if desk.main.was_running:
            lead("Working out the answer…", faded=True)
    elif result.has_plan:
        answer = desk.study.answer(scenario, result)
        lead(("" if desk.is_current else "Before your change: ") + answer.sentence, faded=not desk.is_current)
        for column, figure in zip(st.columns(len(answer.figures)), answer.figures, strict=True):
            column.metric(figure.label, plain(figure.value), help=figure.help)
        if warnings := [*result.messages, *doubts(scenario), *_fitted_instead(desk)]:
            st.markdown(f":orange[:material/warning:] {plain(' '.join(warnings))}")
    else:
        lead(" ".join(result.messages), faded=not desk.is_current)
        with st.container(horizontal=True):
            for rank, mend in enumerate(result.tables.get("mends", []) if desk.is_current else []):
                kind = "secondary" if rank else "primary"
                st.button(plain(mend["label"]), type=kind, on_click=desk.mend, args=(mend["changes"],))  # type: ignore[arg-type]
