"""Least squares, held weakly to a start.

Each unknown is in steps: 0 at its start, and 1 at a change that would not surprise. The hold is as firm as the misses
are noisy, so few or rough counts give a sane answer, and exact ones the settings that made them.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy  # Its optimisers load on first use.

from planner.core.geometry import Flags, Floats

_NOISES = np.geomspace(1e-6, 2, 400)
_FIRST_NOISE = 0.2
_NOISE_OF_TOO_FEW = 0.05  # With no more counts than unknowns, the misses cannot show it.
_MOST_ROUNDS = 8
_LEAST_PART = 0.03  # Of an unknown, in a direction that the counts leave open.


@dataclass(frozen=True)
class Fit:
    steps: Floats
    noise: float
    slopes: Floats  # Of the weighted misses, by step.

    @property
    def left_open(self) -> Flags:
        """The unknowns that can move together and hardly change a miss."""
        strengths, directions = np.linalg.eigh(self.slopes.T @ self.slopes)
        weak = directions[:, strengths < max(self.noise, 1e-3) ** 2]
        return np.asarray((weak**2).sum(axis=1) > _LEAST_PART)


def _likeliest_noise(slopes: Floats, at_the_start: Floats) -> float:
    """The one under which the misses at the start are likeliest, were the model as linear as it is here."""
    axes, strengths, _ = np.linalg.svd(slopes, full_matrices=False)
    along = axes.T @ at_the_start
    across = ((at_the_start - axes @ along) ** 2).sum()
    variances = strengths**2 + _NOISES[:, None] ** 2
    surprise = (np.log(variances) + along**2 / variances).sum(axis=1)
    surprise += (len(slopes) - len(strengths)) * np.log(_NOISES**2) + across / _NOISES**2
    return float(_NOISES[surprise.argmin()])


def fit(misses: Callable[[Floats], Floats], weights: Floats, limits: Floats, near: Fit | None = None) -> Fit:
    """`limits` are the least steps and the most."""
    used, unknowns = weights > 0, limits.shape[1]
    if not used.any():
        return Fit(np.zeros(unknowns), _NOISE_OF_TOO_FEW, np.zeros((0, unknowns)))
    roots, are_few = np.sqrt(weights[used] / weights[used].mean()), used.sum() <= unknowns
    steps, noise = (near.steps, near.noise) if near else (np.zeros(unknowns), _FIRST_NOISE)
    noise = _NOISE_OF_TOO_FEW if are_few else noise

    def residuals(tried: Floats) -> Floats:
        return np.append(roots * misses(tried)[used], noise * tried)

    for _ in range(_MOST_ROUNDS):
        found = scipy.optimize.least_squares(
            residuals, steps, bounds=tuple(limits), method="dogbox", ftol=1e-10, gtol=1e-12
        )
        steps, slopes = found.x, found.jac[:-unknowns]
        likeliest = noise if are_few else _likeliest_noise(slopes, found.fun[:-unknowns] - slopes @ steps)
        if abs(np.log(likeliest / noise)) < 0.05:
            break
        noise = likeliest
    return Fit(steps, noise, slopes)


def each_left_out(
    misses: Callable[[Floats], Floats], weights: Floats, limits: Floats, whole: Fit, refit: bool
) -> Floats:
    """Each count's miss, in a fit without it. Among many counts one moves the fit little, and a formula will do."""
    left_out, used = misses(whole.steps), np.flatnonzero(weights > 0)
    if refit:
        for count in used:
            others = np.where(np.arange(len(weights)) == count, 0.0, weights)
            left_out[count] = misses(fit(misses, others, limits, whole).steps)[count]
    else:
        firmness = whole.slopes.T @ whole.slopes + whole.noise**2 * np.eye(len(whole.steps))
        leverage = (whole.slopes * np.linalg.solve(firmness, whole.slopes.T).T).sum(axis=1)
        left_out[used] /= np.maximum(1 - leverage, 1e-9)
    return left_out
