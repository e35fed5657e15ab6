"""The logit choice between the train and all other ways. It works on numbers and on arrays, and never overflows."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from planner.core.geometry import Floats


def log_sum(log_odds: Any) -> Any:
    """ln(1 + odds)."""
    return np.logaddexp(0.0, log_odds)


def share_at(log_odds: Any) -> Any:
    """odds / (1 + odds)."""
    return np.exp(-np.logaddexp(0.0, -log_odds))


@dataclass(frozen=True)
class Logit:
    """`rail` and `other` are door-to-door minutes, and `rail` is infinite where no train serves a trip."""

    slope: float
    scale: float

    @classmethod
    def of(cls, settings: Mapping[str, Any]) -> "Logit":
        return cls(settings["logit_slope"], settings["logit_scale"])

    def log_odds(self, rail: Floats | float, other: Floats) -> Floats:
        return self.slope * (other - rail) - math.log(self.scale)

    def share(self, rail: Floats, other: Floats) -> Floats:
        return np.asarray(share_at(self.log_odds(rail, other)))

    def saving(self, rail: Floats, other: Floats) -> Floats:
        """The minutes that having the train is worth, on average to all who make the trip."""
        return np.asarray(log_sum(self.log_odds(rail, other)) / self.slope)

    def felt(self, rail: Floats, other: Floats) -> Floats:
        return other - self.saving(rail, other)
