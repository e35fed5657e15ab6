"""Edits any of a scenario's tables. Columns that we do not know are kept as they are."""

from dataclasses import replace
from typing import Any

import pandas as pd
import shapely
import streamlit as st

from planner.core.scenario.faults import InputError
from planner.core.scenario.references import with_names
from planner.core.scenario.tables import Column, Row, Table
from planner.core.showing import display
from planner.core.words import count, shown_unit
from planner.ui.desk.desk import Desk
from planner.ui.widgets.faults import show_faults
from planner.ui.widgets.tables import frame_of

_ROW = Column("_row", "whole", "Row")


def _as_shown(column: Column, cell: Any) -> Any:
    if cell is not None and column.is_geometry:
        return shapely.to_wkt(shapely.geometry.shape(cell), rounding_precision=-1)
    return cell if cell is None or column.kind != "number" else float(f"{cell * shown_unit(column.unit)[1]:.15g}")


def _as_stored(column: Column, cell: Any) -> Any:
    factor = shown_unit(column.unit)[1]
    return None if pd.isna(cell) else float(f"{cell / factor:.15g}") if factor != 1 else cell


def _config(column: Column, money_unit: str) -> Any:
    title, help = display.heading(column, money_unit), column.help.replace("`", "") or None
    if column.choices:
        return st.column_config.SelectboxColumn(title, help=help, options=column.choices)
    if column.kind == "flag":
        return st.column_config.CheckboxColumn(title, help=help)
    if column.kind in ("number", "whole"):
        return st.column_config.NumberColumn(title, help=help, format="%.12g")
    return st.column_config.TextColumn(title, help=help, width="medium" if column.is_geometry else None)


def edited_rows(table: Table, rows: list[Row], typed: list[Row]) -> tuple[list[Row], list[int]]:
    """The new table, and the number under which the editor shows each of its rows."""
    edited, numbers, next_number = [], [], len(rows) + 1
    for cells in typed:
        is_new = pd.isna(cells[_ROW.name])
        old = {} if is_new else rows[cells[_ROW.name] - 1]
        now = {column.name: None if pd.isna(cells[column.name]) else cells[column.name] for column in table.columns}
        # An untouched cell keeps its very value.
        changed = [column for column in table.columns if now[column.name] != _as_shown(column, old.get(column.name))]
        row = old | {column.name: _as_stored(column, now[column.name]) for column in changed}
        if not is_new or any(cell not in (None, "") and cell is not False for cell in row.values()):
            edited.append(row)
            numbers.append(next_number if is_new else cells[_ROW.name])
        next_number += is_new
    return edited, numbers


@st.fragment
def view(desk: Desk) -> None:
    scenario, prefix = desk.scenario, f"{desk.study.name}:table"
    tables = {table.title: table for table in desk.study.schema.tables_under(scenario.settings) if not table.is_raster}
    table = tables[st.selectbox("Table", list(tables), key=prefix, width=360)]
    stored = scenario.tables.get(table.name, [])
    rows = desk.remembered(f"rows:{table.name}", scenario.tables, lambda: with_names(table, stored, scenario.tables))
    st.caption(f"{count(len(rows), 'row')}. {table.help} Edit, paste, add or delete rows, and then apply.")
    columns = [_ROW, *(replace(column, kind="text") if column.is_geometry else column for column in table.columns)]

    def frame() -> tuple[int, pd.DataFrame]:
        cells = [
            {c.name: _as_shown(c, row.get(c.name)) for c in table.columns} | {_ROW.name: n}
            for n, row in enumerate(rows, 1)
        ]
        # Whole numbers are floats here, so that a typed 2.5 is refused with its row instead of being cut.
        return desk.draft.edits, frame_of(
            [_ROW, *(replace(c, kind="number") if c.kind == "whole" else c for c in columns[1:])], cells
        )

    version, data = desk.remembered(f"frame:{table.name}", rows, frame)
    config = {column.name: _config(column, scenario.settings["money_unit"]) for column in (_ROW, *table.columns)}
    key = f"{prefix}:{desk.draft.source}:{table.name}:{version}"
    # Streamlit forgets a grid's edits when it leaves the page, so the desk keeps them, and a new grid starts from them.
    kept: dict[str, Any] = desk.remembered(
        f"typed:{table.name}", version, lambda: {"start": data, "now": data, "grids": 0}
    )
    if f"{key}:{kept['grids']}" not in st.session_state:
        kept |= {"start": kept["now"].reset_index(drop=True), "grids": kept["grids"] + 1}
    above = st.container()
    typed = kept["now"] = st.data_editor(
        kept["start"],
        column_config=config,
        num_rows="dynamic",
        disabled=[_ROW.name],
        hide_index=True,
        placeholder="",
        key=f"{key}:{kept['grids']}",
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        applies = st.button("Apply the changes", type="primary")
        if not typed.equals(data):
            st.button("Discard them", on_click=kept.update, kwargs={"now": data, "grids": kept["grids"] + 1})
            st.badge("Not applied yet", color="orange")
    if applies:
        edited, numbers = edited_rows(table, rows, typed.to_dict("records"))
        try:
            scenario.replace(**{table.name: edited})
        except InputError as error:
            as_shown = (
                replace(fault, table=table.title, row=fault.row and numbers[fault.row - 1])
                if fault.table == table.name
                else fault
                for fault in error.faults
            )
            with above:
                show_faults(InputError(as_shown), "Your edits are still in the table, but cannot be applied yet:")
            return
        desk.draft.change({table.name: edited})
        st.rerun()
