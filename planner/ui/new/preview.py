"""What was understood, on a map and in tables, before anything is saved or solved."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from planner import studies
from planner.core.geometry import Space
from planner.core.paths import page_of
from planner.core.scenario.faults import InputError, Offer, by_kind
from planner.core.scenario.scenario import assumptions
from planner.core.showing import layers as look
from planner.core.showing.layers import Click, Feature, Layer, MapView, Style
from planner.core.words import count, number
from planner.reading.geodata.positions import Positions
from planner.reading.scenario_file import Attempt
from planner.store.workspace import Work
from planner.ui.frame import visit
from planner.ui.widgets.faults import show_faults
from planner.ui.widgets.map import show_map
from planner.ui.widgets.memory import remembered
from planner.ui.widgets.tables import show_table
from planner.ui.widgets.text import bullets, plain

_MOST_FAULTS, _MOST_ROWS, _MOST_DRAWN = 12, 500, 5000


def _unchecked_map(attempt: Attempt, space: Space) -> MapView | None:
    """Whatever has a position, with the faults marked."""
    points, lines = list[Feature](), list[Feature]()
    for rows in attempt.imported.tables.values():
        found = Positions([dict(row) for row in rows[:_MOST_DRAWN]])
        if len(found.xy) and space.holds(found.xy).all():
            towns = [row for row in found.located if row.get("population") != 0]
            spots = space.map_xy([(row["x"], row["y"]) for row in towns])
            names = (str(row.get("name") or row.get("id") or "") for row in towns)
            points += (Feature(xy[None], [name], name) for xy, name in zip(spots, names, strict=True))
            lines += (Feature(space.map_xy(part)) for part in found.parts)
    marked = [fault for fault in attempt.faults if fault.at and space.holds(fault.at).all()]
    marks = [Feature(space.map_xy(fault.at or ()), [str(fault)], fault.row_label or "", 5) for fault in marked]
    layers = [
        Layer("Line", Style("line", look.EXISTING, 1.3), lines),
        Layer("Place", Style("circle", look.UNCHANGED, 9, look.EXISTING), points),
        Layer("Fault", Style("x", look.ACCENT, 18), marks, bold_labels=True),
    ]
    drawn = [feature.xy for feature in (*points, *lines, *marks)]
    return MapView(layers, np.vstack(drawn), space.is_plane) if drawn else None


def _tables(attempt: Attempt, study: str, key: str) -> None:
    tables: dict[str, Any] = attempt.scenario.tables if attempt.scenario else attempt.imported.tables
    titles = {t.title: t for t in studies.get(study).schema.tables if tables.get(t.name) and not t.is_raster}
    if titles:
        table = titles[st.selectbox("As it was understood", list(titles), key=f"{key}:table", width=360)]
        rows = tables[table.name]
        if attempt.scenario:
            summed = [c for c in table.columns if c.name in ("population", "trips")]
            totals = (f" {c.title} in all: {number(sum(row.get(c.name, 0) for row in rows))}." for c in summed)
            empty = sum(row.get("population") == 0 for row in rows)
            junctions = f", {empty:,} with no people, such as junctions" * bool(empty)
            st.caption(f"{count(len(rows), 'row')}{junctions}.{''.join(totals)}")
            show_table(table, rows[:_MOST_ROWS], attempt.scenario.settings["money_unit"])
        else:
            shown = [
                {name: str(cell) for name, cell in row.items() if name != "geometry" and cell is not None}
                for row in rows[:_MOST_ROWS]
            ]
            st.dataframe(pd.DataFrame(shown), hide_index=True, placeholder="")


def show(
    attempt: Attempt,
    study: str,
    crs: str,
    key: str,
    on_offer: Callable[[str, Offer], None] | None = None,
    with_map: bool = True,
    on_click: Callable[[Click], None] | None = None,
) -> None:
    if attempt.faults:
        told = by_kind(attempt.faults)
        more = len(told) - _MOST_FAULTS
        show_faults(InputError(told[:_MOST_FAULTS]), f"And {more:,} more after these." if more > 0 else "")
        offers = {
            (offer.table or fault.table or "", offer.label): offer for fault in attempt.faults for offer in fault.offers
        }
        with st.container(horizontal=True):
            for (table, label), offer in offers.items() if on_offer else ():
                words = f"{table.capitalize()}: {label}" if len({name for name, _ in offers}) > 1 else label
                st.button(
                    plain(words), f"{key}:{table}:{label}", on_click=on_offer, args=(table, offer), type="primary"
                )
    own = assumptions(attempt.scenario) if attempt.scenario else []
    notes = attempt.imported.notes + [
        f"{table.title}, which you did not give: {instead}"
        for table in studies.get(study).schema.tables
        if not (own or table.when or attempt.imported.tables.get(table.name))
        and (instead := table.help.partition("If absent, ")[2])
    ]
    if scenario := attempt.scenario:
        with (
            st.form(f"{key}:save:{scenario.name}", border=False),
            st.container(horizontal=True, vertical_alignment="bottom"),
        ):
            name = st.text_input("Name", scenario.name, max_chars=200, width=420)
            if st.form_submit_button("Save and solve", type="primary", icon=":material/play_arrow:"):
                try:
                    about = scenario.about | {"assumptions": [*assumptions(scenario), *notes]}
                    saved = visit.workspace().save(Work(replace(scenario, about=about)), name)
                    st.switch_page(page_of(study), query_params=visit.address(scenario=saved))
                except InputError as error:
                    show_faults(error, "It was not saved.")
    if notes:
        st.caption(bullets(notes))
    if with_map:
        view = remembered(
            key,
            attempt,
            lambda: studies.get(study).draw(scenario, None) if scenario else _unchecked_map(attempt, Space(crs)),
        )
        if view:
            show_map(view, f"{key}:map", on_click, height=440)
    if own:
        st.caption(bullets(own))
    _tables(attempt, study, key)
