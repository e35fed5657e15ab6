"""A card for each question, with its worked example."""

import streamlit as st

from planner import studies
from planner.core.paths import page_of
from planner.maps.printed import thumbnail
from planner.reading import examples
from planner.running.warming import example, example_job
from planner.ui.desk.finding import sharing_a_page
from planner.ui.frame import visit
from planner.ui.widgets.text import plain
from planner.ui.widgets.waiting import while_solving

_CARDS_IN_A_ROW = 3


@st.cache_data(show_spinner=False)
def _picture(name: str, objective: float | None) -> bytes:
    """The objective tells one plan from the next."""
    scenario, result = example(name), None if objective is None else example_job(name).result
    return thumbnail(studies.get(scenario.study).draw(scenario, result))


def _card(listed: examples.Example) -> None:
    study, job = studies.get(listed.study), example_job(listed.name)
    solved = job.state == "done" and job.result is not None and job.result.has_plan
    with st.container(border=True, height="stretch", gap="xsmall"):
        st.subheader(study.question, anchor=False)
        st.image(_picture(listed.name, job.result.objective if solved else None), width="stretch")
        outcome = study.answer(example(listed.name), job.result).sentence if solved else ""
        st.markdown(f"**{plain(listed.title)}.** {plain(outcome)}")
        if job.state != "done":
            st.caption("Solving this example. The first time, that takes up to a minute.")
        st.space("stretch")
        st.page_link(
            page_of(study.name),
            label=f"**Open {study.title}**",
            icon=":material/arrow_forward:",
            query_params=visit.address(**{"scenario": listed.name} if len(sharing_a_page(study.name)) > 1 else {}),
        )


def cards() -> None:
    first_of_each = examples.leading_examples()

    def draw() -> None:
        for start in range(0, len(first_of_each), _CARDS_IN_A_ROW):
            for column, listed in zip(st.columns(_CARDS_IN_A_ROW), first_of_each[start:], strict=False):
                with column:
                    _card(listed)

    while_solving(lambda: all(example_job(item.name).state == "done" for item in first_of_each), draw)
