"""What a file holds, before anyone knows which table it is for."""

from dataclasses import dataclass, field
from typing import Any

from planner.core.scenario.tables import Row


@dataclass(frozen=True)
class Cells:
    """A sheet, with its titles and blank rows. Its numbers are text, or floats if a workbook held them as such."""

    rows: list[list[Any]]
    delimiter: str = ""


@dataclass(frozen=True)
class Features:
    rows: list[Row]
    geometries: list[Any]  # One for each row: GeoJSON's kind of dictionary, or None.
    crs: str | None = None  # If the file says.
    is_graph: bool = False  # Its rows' `from` and `to` are its own nodes, which need not be places.
    notes: list[str] = field(default_factory=list)


Content = Cells | Features
