"""A result is a plan, as tables, plus indicators and how sure we are."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from planner.core.scenario.tables import Tables

FORMAT = 1
OPTIMAL_GAP = 1e-4
STOPPED_EARLY = "The run was stopped early, so a better plan may have been missed."

Status = Literal["optimal", "feasible", "infeasible", "no_plan"]


def relative_gap(objective: float, bound: float) -> float:
    return abs(objective - bound) / max(abs(objective), 1e-9)


@dataclass(frozen=True)
class Result:
    study: str
    method: str
    status: Status
    objective: float | None = None
    bound: float | None = None
    seconds: float = 0.0
    seed: int = 0
    iterations: int | None = None
    indicators: dict[str, Any] = field(default_factory=dict)
    tables: Tables = field(default_factory=dict, repr=False)
    messages: list[str] = field(default_factory=list)

    @property
    def has_plan(self) -> bool:
        return self.status in ("optimal", "feasible")

    @property
    def gap(self) -> float | None:
        """How much better the best possible plan can be, as a share of the objective. None if unknown."""
        if self.objective is None or self.bound is None:
            return None
        return relative_gap(self.objective, self.bound)

    def to_dict(self) -> dict[str, Any]:
        """The result file."""
        return {"format": FORMAT} | dataclasses.asdict(self)

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Result":
        return cls(**{item.name: stored[item.name] for item in dataclasses.fields(cls) if item.name in stored})
