"""A described chart as a picture for a report."""

import textwrap
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from planner.core.showing import layers as look
from planner.core.showing.charts import Bars, Chart, Curves, round_marks
from planner.core.words import large, number
from planner.maps.lettering import make_printable, printable
from planner.maps.png import png_of
from planner.maps.printed import drawing

_WIDTH, _HEIGHT, _ROW = 8.6, 2.9, 0.17
_LONGEST, _FEW_ROWS = 36, 6
_BEHIND_A_MARK = {"fc": look.WHITE, "ec": "none", "alpha": 0.8, "pad": 1}


def printed_charts(charts: list[Chart]) -> bytes:
    """Side by side, each with its title and caption."""
    rows = max(len(set(_names(chart))) for chart in charts)
    with drawing():
        height, width = max(_HEIGHT, 1.1 + _ROW * rows) + 0.45, _WIDTH / len(charts)
        figure = Figure((_WIDTH, height))
        captions = [textwrap.wrap(chart.caption, 150 // len(charts)) for chart in charts]
        for rank, (chart, caption) in enumerate(zip(charts, captions, strict=True)):
            # Margins by rule of thumb: matplotlib's own layout would draw every chart twice more.
            names = [len(line) for name in _shortened(_names(chart)) for line in name.split("\n")]
            left, bottom = 0.15 + 0.064 * max(names) if names else 0.85, 0.55 + 0.125 * max(map(len, captions))
            box = (
                (rank * width + left) / _WIDTH,
                bottom / height,
                (width - left - 0.3) / _WIDTH,
                1 - (bottom + 0.5) / height,
            )
            axes = figure.add_axes(box)
            _bars(axes, chart) if isinstance(chart, Bars) else _curves(axes, chart)
            axes.set_xlabel(textwrap.fill(chart.x_title, 70))
            axes.xaxis.set_major_locator(
                MaxNLocator(max(int(1.3 * box[2] * _WIDTH), 2), steps=[1, 2, 5, 10], integer=chart.x_is_year)
            )
            axes.xaxis.set_major_formatter(
                FuncFormatter(lambda x, _, year=chart.x_is_year: f"{x:.0f}" if year else large(x))
            )
            if isinstance(chart, Curves) and chart.spans:
                _name_spans(axes, chart.spans)
            if isinstance(chart, Curves) and chart.is_logarithmic:
                _make_logarithmic(axes)
            axes.spines[["top", "right"]].set_visible(False)
            axes.set_axisbelow(True)
            handles, labels = axes.get_legend_handles_labels()
            if len(named := dict(zip(labels, handles, strict=True))) > 1:
                place: dict[str, Any] = {
                    "loc": "lower left",
                    "bbox_to_anchor": (0, 1),
                    "borderpad": 0,
                    "columnspacing": 1,
                }
                axes.legend(named.values(), named, ncols=5, frameon=False, fontsize=8, handlelength=1.3, **place)
            edge = (rank * width + 0.02) / _WIDTH
            figure.text(edge, 1 - 0.04 / height, chart.title, va="top", weight="bold", size=10.5, c=look.INK)
            figure.text(edge, (bottom - 0.52) / height, "\n".join(caption), va="top", size=7.5, c=look.EXISTING)
        make_printable(figure)
        return png_of(figure, dpi=150)


def _shortened(names: Sequence[str]) -> list[str]:
    """A few have room for two lines each. A name that is cut says so, because it may end in a number."""
    if len(set(names)) <= _FEW_ROWS:
        return [textwrap.fill(printable(name), _LONGEST - 6, max_lines=2, placeholder="…") for name in names]
    return [name if len(name) <= _LONGEST else f"{name[: _LONGEST - 1]}…" for name in map(printable, names)]


def _names(chart: Chart) -> list[str]:
    return [bar.label for bar in chart.bars] if isinstance(chart, Bars) else list(chart.rows)


def _name_spans(axes: Axes, names: Sequence[str]) -> None:
    axes.set_xticks(range(len(names) + 1), [""] * (len(names) + 1))
    axes.set_xticks([rank + 0.5 for rank in range(len(names))], names, minor=True)
    axes.tick_params(axis="x", which="minor", length=0)
    axes.grid(axis="x", c=look.UNCHANGED)


def _make_logarithmic(axes: Axes) -> None:
    axes.set(xscale="log", yscale="log")
    axes.margins(y=0.02)
    axes.minorticks_off()
    for axis in (axes.xaxis, axes.yaxis):
        marks = round_marks(axis.get_view_interval())
        axis.set_ticks(marks, map(large, marks))


def _curves(axes: Axes, chart: Curves) -> None:
    for band in chart.bands:
        axes.axvspan(band.start, band.end, color=look.MID_GREY, alpha=0.16, lw=0)
    for series in chart.series:
        if series.kind == "columns":
            axes.bar(series.x, series.y, color=series.colour, label=series.legend)
        elif series.kind == "area":
            axes.fill_between(series.x, series.y, color=series.colour, lw=0, label=series.legend)
        elif series.kind == "thick":
            axes.plot(series.x, series.y, c=series.colour, lw=3.5, solid_capstyle="butt", label=series.legend)
        else:
            style = {"dashes": "--", "points": "o"}.get(series.kind, "-")
            steps = "steps-post" if series.kind == "steps" else "default"
            axes.plot(series.x, series.y, style, c=series.colour, ds=steps, ms=4, label=series.legend)
    for mark in chart.marks:
        if mark.y is None:
            axes.axvline(mark.x, c=mark.colour, ls="--", lw=1)
        else:
            axes.plot(mark.x, mark.y, "D" if mark.below else "o", mfc="none", mec=mark.colour, ms=10, mew=1.6)
        at, offset = (mark.x, axes.get_ylim()[1] if mark.y is None else mark.y), (0, -24 if mark.below else 9)
        label = textwrap.fill(mark.label, 13, break_long_words=False)
        axes.annotate(
            label,
            at,
            offset,
            textcoords="offset points",
            ha="center",
            c=mark.colour,
            weight="bold",
            size=8,
            bbox=_BEHIND_A_MARK,
        )
    axes.set_ylabel(textwrap.fill(chart.y_title, 34))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda y, _: number(y)))
    axes.grid(axis="y", c=look.UNCHANGED)
    axes.margins(y=0.14)
    if chart.rows:
        axes.set_yticks(range(len(chart.rows)), _shortened(chart.rows), size=8)
        axes.margins(y=0.04)
    if chart.x_range:
        axes.set_xlim(chart.x_range)


def _bars(axes: Axes, chart: Bars) -> None:
    labels = [bar.label for bar in chart.bars]
    labels = list(dict.fromkeys(labels)) if chart.stacked else labels
    for rank, bar in enumerate(chart.bars):
        row = labels.index(bar.label) if chart.stacked else rank
        axes.barh(row, bar.end - bar.start, 0.75, bar.start, color=chart.colours[bar.group], label=bar.group)
        at = (max(bar.start, bar.end), row)
        axes.annotate(bar.note, at, (3, 0), textcoords="offset points", va="center", size=7.5, c=look.EXISTING)
    axes.set_yticks(range(len(labels)), _shortened(labels), size=8)
    axes.set_ylim(len(labels) - 0.4, -0.6)
    axes.grid(axis="x", c=look.UNCHANGED)
    if chart.bars:
        axes.set_xlim(chart.x_range)
