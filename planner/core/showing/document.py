"""A report, described once. `planner.exports` writes it as PDF, HTML, Word and slides. All its text is plain."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from planner.core.showing.charts import Chart


@dataclass(frozen=True)
class Text:
    text: str
    is_lead: bool = False


@dataclass(frozen=True)
class Bullets:
    lines: Sequence[str]


@dataclass(frozen=True)
class Picture:
    png: bytes
    description: str
    charts: Sequence[Chart] = ()  # What it shows, for a format that draws charts itself.


@dataclass(frozen=True)
class Grid:
    """A table. A column whose cells are all numbers is set to the right."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    caption: str = ""  # By default its section's title.

    def is_numeric(self, column: int) -> bool:
        return all(row[column][:1] in "0123456789+-" for row in self.rows)

    def shares(self) -> list[float]:
        """Of the width, for each column. A heading breaks between words, over about three lines at most."""
        needs = [
            3 + min(max(1.15 * max(map(len, heading.split()), default=1), len(heading) / 2.5, *map(len, cells)), 40)
            for heading, *cells in zip(self.header, *self.rows, strict=True)
        ]
        return [need / sum(needs) for need in needs]


Block = Text | Bullets | Picture | Grid


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]
    slides: Literal["own", "with_the_answer", "none"] = "own"


@dataclass(frozen=True)
class Document:
    title: str
    subtitle: str
    sections: Sequence[Section]
