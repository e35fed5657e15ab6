"""How far a scenario's forecast of riders can be out, by its own counts or else by the errors of other places."""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from planner.analysis.calibration import Calibration, calibrate, log_misses
from planner.analysis.count_model import CountModel
from planner.analysis.shared_tests import error_elsewhere, is_unlike_those_tested
from planner.core.forecast.schema import FITTED, lacks_counts
from planner.core.geometry import Floats
from planner.core.scenario.faults import InputError
from planner.core.scenario.scenario import Asked, Scenario, fingerprint
from planner.core.words import count, number

# Settings that were fitted on Spain alone missed the official counts of Britain and Japan by about this factor.
_UNTESTED = 3.0
_COUNTS_OF_THE_START = 2  # What is known of other places weighs as much as so many counts.
_FEW_COUNTS, _POOR, _HOPELESS = 5, 2.0, 100.0


@dataclass(frozen=True)
class Accuracy:
    """An error is a typical factor."""

    error: float  # The one to allow for.
    counts: int  # That the forecast can be held against.
    on_the_counts: float | None
    elsewhere: float | None
    has_counts: bool
    is_unlike_those_tested: bool

    @property
    def in_brief(self) -> str:
        if not (self.counts or self.elsewhere):
            return "Riders are not validated"
        return f"Riders are typically within a factor of {number(self.error, 2)}"

    @property
    def caution(self) -> str:
        if self.on_the_counts is None:
            unusable = "None of the counts can be used. " if self.has_counts else ""
            if self.elsewhere:
                elsewhere = f"Elsewhere they were typically within a factor of {self.elsewhere:g}."
                return f"{unusable}These riders are not checked against local counts. {elsewhere}"
            if self.is_unlike_those_tested:
                richer = "The forecast was tested only in much richer countries, and may be out several times."
                return f"{unusable}These riders are not validated against counts. {richer}"
            wrong = "so they may be wrong by a factor of ten or more"
            return f"{unusable}These riders are not validated against counts, {wrong}."
        if self.on_the_counts > _POOR and self.on_the_counts > (self.elsewhere or 0):
            missed = f"misses its {count(self.counts, 'count')} by a typical factor of {number(self.on_the_counts, 2)}"
            return f"The forecast {missed}, so it may not suit this place, or the counts may be in another unit."
        if self.counts < _FEW_COUNTS:
            return f"These riders are checked against only {count(self.counts, 'count')}."
        return ""


def accuracy_of(scenario: Scenario) -> Accuracy:
    elsewhere, misses = error_elsewhere(scenario), np.zeros(0)
    if not lacks_counts(scenario):
        tables = (scenario.tables.get(name) for name in ("observed", FITTED.name))
        misses = _misses(Asked(repr([fingerprint(scenario.replace(budget=0)), *tables]), scenario))
    error = blended(misses, elsewhere or _UNTESTED)
    on_the_counts = math.exp(misses.mean()) if len(misses) else None
    return Accuracy(
        error, len(misses), on_the_counts, elsewhere, not lacks_counts(scenario), is_unlike_those_tested(scenario)
    )


def blended(misses: Floats, start: float) -> float:
    """A few counts that happen to agree with a forecast do not make it exact."""
    total = _COUNTS_OF_THE_START * math.log(start) + misses.sum()
    return min(math.exp(total / (_COUNTS_OF_THE_START + len(misses))), _HOPELESS)


@lru_cache(maxsize=32)
def _misses(asked: Asked) -> Floats:
    """As logarithms. Settings that were fitted to these counts are judged by cross-validation."""
    model, fitted = CountModel(asked.scenario), asked.scenario.tables.get(FITTED.name)
    modelled = model.modelled(asked.scenario.settings)
    misses = log_misses(modelled, model.observed)[model.is_served]
    if not (fitted and len(misses)):
        return misses
    with suppress(InputError):
        left_out = np.array([row["left_out"] or 0 for row in fitted_again(model).rows])
        return max(misses, log_misses(left_out, model.observed)[model.is_served], key=np.sum)
    return misses


def fitted_again(model: CountModel) -> Calibration:
    """It is slow, so it is kept for as long as today's riders and the counts stay the same."""
    scenario = model.scenario
    today = model.modelled(scenario.settings).tolist(), model.counts, scenario.tables.get(FITTED.name)
    return _fitted(Asked(repr(today), scenario))


@lru_cache(maxsize=32)
def _fitted(asked: Asked) -> Calibration:
    return calibrate(model := CountModel(asked.scenario), model.fitted_earlier)
