"""What is wrong with an input, where it is, and how to mend it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

_MOST_SHOWN = 200


@dataclass(frozen=True)
class Offer:
    """One answer to what is unclear in a file: its words, and the options to read the file with."""

    label: str
    options: dict[str, Any]
    table: str | None = None  # Whose file, if not the fault's own.


@dataclass(frozen=True)
class Fault:
    problem: str
    mend: str
    table: str | None = None
    row: int | None = None  # Counted from 1, without the header.
    row_label: str | None = None
    offers: tuple[Offer, ...] = field(default=(), compare=False)
    at: tuple[float, float] | None = None  # Where a map should mark it, in the scenario's crs.

    def __str__(self) -> str:
        place = self.table or ""
        if self.row is not None:
            place += f", row {self.row}"
        if self.row_label:
            place += f" ({self.row_label})"
        # A file's name keeps its case.
        opening = self.problem[0] if "." in self.problem.partition(" ")[0] else self.problem[0].upper()
        problem = f"{place}: {self.problem}" if place else opening + self.problem[1:]
        return f"{problem}. {self.mend}."


class InputError(ValueError):
    """Input that cannot be used. `faults` lists every fault that was found."""

    def __init__(self, faults: Fault | Iterable[Fault]) -> None:
        self.faults = [faults] if isinstance(faults, Fault) else list(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        lines = [str(fault) for fault in self.faults[:_MOST_SHOWN]]
        if len(self.faults) > _MOST_SHOWN:
            lines.append(f"There are {len(self.faults) - _MOST_SHOWN:,} more faults.")
        return "\n".join(lines)
