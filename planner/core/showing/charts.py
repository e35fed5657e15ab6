"""A chart, described once. The page draws it with Vega-Lite, and reports with matplotlib."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Series:
    legend: str  # Series that share one are pieces of one broken line. Blank keeps it out of the legend.
    kind: Literal["line", "dashes", "steps", "points", "columns", "area", "thick"]
    colour: str
    x: Sequence[float]
    y: Sequence[float]
    notes: Sequence[str] = ()  # One for each point, shown on hover.


@dataclass(frozen=True)
class Mark:
    """A named point or, with no `y`, a named vertical line."""

    label: str
    colour: str
    x: float
    y: float | None = None
    below: bool = False  # Where its label goes.


@dataclass(frozen=True)
class Band:
    label: str
    start: float
    end: float


@dataclass(frozen=True)
class Curves:
    title: str
    x_title: str
    y_title: str
    series: Sequence[Series]
    marks: Sequence[Mark] = ()
    bands: Sequence[Band] = ()
    x_range: tuple[float, float] | None = None
    x_is_year: bool = False
    caption: str = ""
    rows: Sequence[str] = ()  # In place of a scale, the names of y = 0, 1, 2 and so on.
    spans: Sequence[str] = ()  # In place of a scale, the names of x from 0 to 1, from 1 to 2 and so on.

    is_logarithmic: bool = False  # Both ways.
    needs_width: bool = False

    @property
    def wide(self) -> bool:
        return self.needs_width or bool(self.rows)


@dataclass(frozen=True)
class Bar:
    label: str
    end: float
    group: str
    start: float = 0.0
    note: str = ""  # Written at its end.


@dataclass(frozen=True)
class Bars:
    """Level bars, from top to bottom."""

    title: str
    x_title: str
    bars: Sequence[Bar]
    colours: Mapping[str, str]  # By group.
    x_is_year: bool = False
    caption: str = ""
    stacked: bool = False  # Bars with one label share a row.
    wide: bool = False  # It needs a page's whole width.

    @property
    def x_range(self) -> tuple[float, float]:
        """The right is left free for the notes."""
        ends = [end for bar in self.bars for end in (bar.start, bar.end)]
        room = min(max(len(bar.note) for bar in self.bars) / (100 if self.wide else 28), 1.0)
        return min(ends), max(ends) + (room * (max(ends) - min(ends)) if max(ends) > min(ends) else 1)


Chart = Curves | Bars


def round_marks(values: Sequence[float]) -> list[float]:
    """For a logarithmic axis."""
    low, high = math.log10(min(values)), math.log10(max(values))
    factors = (1, 2, 5) if high - low < 2.5 else (1,)
    marks = (factor * 10.0**power for power in range(math.floor(low), math.ceil(high) + 1) for factor in factors)
    return [mark for mark in marks if min(values) <= mark <= max(values)]
