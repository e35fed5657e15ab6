"""A demo's guided tour: each study's leading example, Europe with its report, and then a comparison."""

from dataclasses import dataclass

import streamlit as st

from planner import studies
from planner.core.paths import page_of
from planner.reading import examples
from planner.store import demo
from planner.ui.frame import visit


@dataclass(frozen=True)
class _Stop:
    text: str
    page: str
    query: dict[str, str]


def _stops() -> list[_Stop]:
    leading = [
        _Stop(studies.get(item.study).try_this, page_of(item.study), {"scenario": item.name})
        for item in examples.leading_examples()
    ]
    europe = (
        "This is all of Europe. Options shows what its countries gain by pooling their budgets. Export has the report "
        "and the slides, which can carry your client's name."
    )
    compare = "Two plans stand side by side. If you changed something, one is yours. Scroll down for what differs."
    end = f"That is all. Your work is private to this browser, and goes {demo.HOURS_KEPT} hours after you leave."
    widest = _Stop(europe, page_of("expansion"), {"scenario": "europe"})
    return [*leading, widest, _Stop(compare, page_of("compare"), {}), _Stop(end, "app.py", {})]


def guide() -> None:
    stops, asked = _stops(), visit.asked_for("tour")
    at = int(asked) if asked in map(str, range(1, len(stops) + 1)) else 0

    def link(number: int, label: str, icon: str) -> None:
        query = visit.address(tour=str(number), **stops[number - 1].query)
        st.page_link(stops[number - 1].page, label=label, icon=f":material/{icon}:", query_params=query)

    if not at:
        with st.container(key="tour-start"):
            link(1, "Take the tour", "tour")
        return
    with st.container(border=True, gap="xxsmall"):
        st.markdown(f"**Tour, {at} of {len(stops)}.** {stops[at - 1].text}")
        with st.container(horizontal=True):
            if at > 1:
                link(at - 1, "Back", "arrow_back")
            if at < len(stops):
                link(at + 1, "Next", "arrow_forward")
