"""Draws a described chart with Altair. Users' text goes in as data, never into an expression."""

import textwrap
from typing import Any

import altair as alt
import streamlit as st

from planner.core.charts import Bars, Chart, Curves, Mark, Series
from planner.core.layers import MID_GREY
from planner.core.words import number
from planner.ui.text import plain

_HEIGHT, _BAR_HEIGHT = 290, 23


def show_chart(chart: Chart, click_key: str | None = None) -> float | None:
    """With a `click_key`, points can be clicked, and the x of the clicked one is returned."""
    st.subheader(plain(chart.title), anchor=False)
    drawn = _bars(chart) if isinstance(chart, Bars) else _curves(chart, clickable=bool(click_key))
    picked = None
    if click_key and isinstance(chart, Curves) and any(series.x for series in chart.series):
        points = st.altair_chart(drawn, key=click_key, on_select="rerun", alt=chart.title).selection.get("point")
        picked = float(points[0]["x"]) if points else None
    else:
        st.altair_chart(drawn, alt=chart.title)
    if chart.caption:
        st.caption(plain(chart.caption) + (" Click a point to open its plan." if click_key else ""))
    return picked


def _layer(rows: list[dict[str, Any]]) -> alt.Chart:
    return alt.Chart(alt.Data(values=rows))


def _x_axis(chart: Chart) -> alt.Axis:
    return alt.Axis(format="d", tickMinStep=1) if chart.x_is_year else alt.Axis(format=",~r", tickCount=8)


def _colours(colours: dict[str, str]) -> alt.Color:
    scale = alt.Scale(domain=list(colours), range=list(colours.values()))
    return alt.Color("group:N", scale=scale, legend=alt.Legend(title=None, orient="top") if len(colours) > 1 else None)


def _curves(chart: Curves, clickable: bool) -> Any:
    scale = alt.Scale(domain=list(chart.x_range), nice=False) if chart.x_range else alt.Scale(zero=False, nice=False)
    x = alt.X("x:Q", title=chart.x_title, scale=scale, axis=_x_axis(chart))
    y = alt.Y("y:Q", title=chart.y_title, scale=alt.Scale(padding=18), axis=alt.Axis(format=",~r", tickCount=5))
    legend = {series.legend: series.colour for series in chart.series if series.legend}
    layers = []
    for band in chart.bands:
        area = _layer([{"x": band.start, "end": band.end, "label": band.label}])
        layers.append(area.mark_rect(color=MID_GREY, opacity=0.16, clip=True).encode(x, x2="end:Q", tooltip="label:N"))
    for mark in chart.marks:
        layers += _mark(mark, x, y, chart.x_range)
    # Points go on top, where a click reaches them.
    for series in chart.series:
        layer = _series(series).encode(x, y, tooltip=[alt.Tooltip("note:N", title=" ")])
        if series.legend:
            layer = layer.encode(color=_colours(legend))
        if clickable and series.kind == "points":
            layer = layer.add_params(alt.selection_point("point", fields=["x"]))
        layers.append(layer)
    return alt.layer(*layers or [_layer([]).mark_point().encode(x, y)]).properties(height=_HEIGHT)


def _mark(mark: Mark, x: alt.X, y: alt.Y, x_range: tuple[float, float] | None) -> list[Any]:
    along = (mark.x - x_range[0]) / (x_range[1] - x_range[0]) if x_range else 0.5
    # Below a rising curve, the free side is the right.
    side: Any = "right" if along > 0.8 else "left" if along < 0.1 or mark.below else "center"
    spot = _layer([{"x": mark.x, "y": mark.y, "label": textwrap.wrap(mark.label, 13) if mark.below else mark.label}])
    dx, dy = (8, 20) if mark.below else (0, -17)
    words = spot.mark_text(color=mark.colour, fontWeight="bold", fontSize=13, align=side, dx=dx, dy=dy)
    if mark.y is None:
        rule = spot.mark_rule(color=mark.colour, strokeDash=[4, 3])
        return [rule.encode(x), words.encode(x, y=alt.value(8), text="label:N")]
    ring = spot.mark_point(color=mark.colour, size=230, strokeWidth=2.5, shape="diamond" if mark.below else "circle")
    return [ring.encode(x, y, opacity=alt.value(1)), words.encode(x, y, text="label:N")]


def _series(series: Series) -> alt.Chart:
    notes = series.notes or [f"{number(x, 4)}: {number(y)}" for x, y in zip(series.x, series.y, strict=True)]
    rows = [
        {"x": x, "y": y, "note": note, "group": series.legend}
        for x, y, note in zip(series.x, series.y, notes, strict=True)
    ]
    base, colour = _layer(rows), series.colour
    if series.kind == "points":
        return base.mark_circle(color=colour, size=80, opacity=1, cursor="pointer")
    if series.kind == "columns":
        return base.mark_bar(color=colour, size=max(3, min(28, 330 // max(len(rows), 1))))
    dashes = [6, 4] if series.kind == "dashes" else []
    return base.mark_line(
        color=colour, strokeDash=dashes, interpolate="step-after" if series.kind == "steps" else "linear"
    )


def _bars(chart: Bars) -> Any:
    # Trailing spaces keep bars of the same name apart.
    names: list[str] = []
    for bar in chart.bars:
        names.append(bar.label + " " * sum(name.rstrip() == bar.label for name in names))
    rows = [
        vars(bar) | {"label": name, "edge": max(bar.start, bar.end)}
        for bar, name in zip(chart.bars, names, strict=True)
    ]
    low, high = (
        pick([0.0] if not rows else (v for bar in chart.bars for v in (bar.start, bar.end))) for pick in (min, max)
    )
    # The right is left free for the notes.
    scale = alt.Scale(domain=[low, high + 0.33 * ((high - low) or 1)], nice=False, zero=False)
    y = alt.Y("label:N", sort=None, title=None, axis=alt.Axis(labelLimit=210, labelOverlap=False))
    used = {group: colour for group, colour in chart.colours.items() if any(bar.group == group for bar in chart.bars)}
    x = alt.X("start:Q", title=chart.x_title, scale=scale, axis=_x_axis(chart))
    bars = _layer(rows).mark_bar().encode(x, y, _colours(used), x2="end:Q", tooltip=alt.value(None))
    notes = _layer(rows).mark_text(align="left", dx=5, color=MID_GREY, fontSize=12).encode(y, x="edge:Q", text="note:N")
    return (bars + notes).properties(height=_BAR_HEIGHT * len(rows) + 95)
