"""The choice model for search loops: ln(1 + odds) and its slope, the share, read from a table of cubics.

That is several times as quick as the exponential, and right to about one part in a billion.
"""

import numpy as np

from planner.core.forecast.choice import log_sum, share_at
from planner.core.geometry import Floats
from planner.core.solving.compiled import subroutine_in_place

_STEPS, _REACH = 64, 40  # For each unit of the log odds, and how far below even odds the table goes.
_AGAINST = np.arange(_STEPS * _REACH + 1) / _STEPS
_SHARES = share_at(-_AGAINST)


def _cubics(values: Floats, slopes: Floats) -> Floats:
    """Hermite's, with a row for each step, and a last one of zeros for all beyond."""
    rise, start, end = np.diff(values), slopes[:-1] / _STEPS, slopes[1:] / _STEPS
    rows = np.column_stack([start + end - 2 * rise, 3 * rise - 2 * start - end, start, values[:-1]])
    return np.vstack([rows, np.zeros(4)])


_LOG_SUM_CUBICS = _cubics(log_sum(-_AGAINST), -_SHARES)
_SHARE_CUBICS = _cubics(_SHARES, -_SHARES * (1 - _SHARES))


@subroutine_in_place
def _read(cubics: Floats, log_odds: float) -> float:
    steps = min(abs(log_odds), _REACH) * _STEPS
    row = np.uint64(steps)
    part = steps - row
    return float(((cubics[row, 0] * part + cubics[row, 1]) * part + cubics[row, 2]) * part + cubics[row, 3])


@subroutine_in_place
def quick_log_sum(log_odds: float) -> float:
    return max(log_odds, 0.0) + _read(_LOG_SUM_CUBICS, log_odds)


@subroutine_in_place
def quick_share(log_odds: float) -> float:
    smaller = _read(_SHARE_CUBICS, log_odds)
    return 1 - smaller if log_odds > 0 else smaller
