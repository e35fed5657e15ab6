"""A lower bound on the loss over a box of positions.

A trip's time is the least of sums that are linear in km, share and link length, so it is concave in them.
With the link length replaced by a plane below it, the least loss is therefore at a corner of the box. The
error shrinks with the square of the box's size, which is why few boxes prove an optimum.
"""

import math

import numpy as np

from planner.core.geometry import Floats
from planner.core.solving.compiled import Index, subroutine
from planner.studies.stations.engine.trips import (
    FELT_TIME,
    RIDERSHIP,
    TRAVEL_TIME,
    Frame,
    Rules,
    loss_per_trip,
    share_by_train,
    total_loss,
)

_STEEPEST_BEND = 0.0963  # The greatest second derivative of the standard logistic curve, rounded up.


@subroutine
def corner_losses(rules: Rules, frame: Frame, minutes: Floats, losses: Floats) -> float:
    """Fills the corners of a concave function below the loss. Returns a second bound, pair by pair."""
    corners, trips, by_road = len(losses), frame.pairs.trips, frame.pairs.by_road
    if rules.objective == TRAVEL_TIME:
        for corner in range(corners):
            losses[corner] = total_loss(rules, frame, minutes[corner])
        return -math.inf
    each_at_its_best = frame.other_loss
    losses[:] = frame.other_loss
    for pair in range(len(trips)):
        fastest, slowest = math.inf, -math.inf
        for corner in range(corners):
            fastest, slowest = min(fastest, minutes[corner, pair]), max(slowest, minutes[corner, pair])
        least = loss_per_trip(rules, fastest, by_road[pair])
        each_at_its_best += trips[pair] * least
        at_slowest, slope = least, 0.0
        if rules.objective == RIDERSHIP and slowest > fastest:
            share = share_by_train(rules, by_road[pair] - slowest)
            at_slowest, slope = -share, _slope_above_logit(rules, share, -least, slowest - fastest)
        elif rules.objective == FELT_TIME and slowest > fastest:  # It is concave, so its chord lies below it.
            at_slowest = loss_per_trip(rules, slowest, by_road[pair])
            slope = (at_slowest - least) / (slowest - fastest)
        for corner in range(corners):
            losses[corner] += trips[pair] * (at_slowest - slope * (slowest - minutes[corner, pair]))
    return each_at_its_best


@subroutine
def _slope_above_logit(rules: Rules, low_share: float, high_share: float, minutes: float) -> float:
    """Of a line from the lower share that stays above the logit curve all the way to the higher."""
    if high_share <= 0.5:
        return (high_share - low_share) / minutes
    tangent = rules.logit_slope * low_share * (1 - low_share)
    if low_share >= 0.5:
        return tangent
    return min(rules.logit_slope / 4, tangent + _STEEPEST_BEND * rules.logit_slope**2 * minutes / 2)


@subroutine
def least_within_limit(losses: Floats, excess: Floats) -> tuple[float, Index, Index, float]:
    """The least mix of corner losses whose mix of `excess` is not positive.

    That bounds a concave loss under a linear limit. Also returns the two corners and the second's weight.
    """
    first: Index
    second: Index
    least, first, second, weight = math.inf, np.int64(0), np.int64(0), 0.0
    for inside in range(len(losses)):
        if excess[inside] > 0:
            continue
        if losses[inside] < least:
            least, first, second, weight = losses[inside], inside, inside, 0.0
        for outside in range(len(losses)):
            if excess[outside] > 0 and losses[outside] < least:
                part = excess[inside] / (excess[inside] - excess[outside])
                mixed = losses[inside] + part * (losses[outside] - losses[inside])
                if mixed < least:
                    least, first, second, weight = mixed, inside, outside, part
    return least, first, second, weight
