"""Links as a metro map draws them: each line runs through its stations in one gentle curve."""

from collections import defaultdict

import numpy as np

from planner.core.geometry import Floats
from planner.studies.metro.problem import Plan, Problem

_STEPS = np.linspace(0, 1, 11)[:, None]
_SHARPEST_ROUNDED = 0.35  # The product of two headings, past which a bend stays a corner.


def curves_of(problem: Problem, plan: Plan) -> dict[int, Floats]:
    """By built link, as a map has it."""
    links, meeting = np.flatnonzero(plan.built).tolist(), defaultdict(list)
    for link in links:
        for side, station in enumerate(problem.ends[link].tolist()):
            meeting[plan.lines[link], station].append((link, side))
    leaving = problem.headings.copy()
    for one, other in (tips for tips in meeting.values() if len(tips) == 2):
        along = problem.headings[one] - problem.headings[other]
        if along.any() and problem.headings[one] @ problem.headings[other] < _SHARPEST_ROUNDED:
            leaving[one], leaving[other] = along / np.linalg.norm(along), -along / np.linalg.norm(along)
    ends = problem.points[problem.ends[links]]
    handles = ends + leaving[links] * np.linalg.norm(ends[:, :1] - ends[:, 1:], axis=2, keepdims=True) / 3.3
    controls = (ends[:, None, 0], handles[:, None, 0], handles[:, None, 1], ends[:, None, 1])
    weights = ((1 - _STEPS) ** 3, 3 * (1 - _STEPS) ** 2 * _STEPS, 3 * (1 - _STEPS) * _STEPS**2, _STEPS**3)
    points = np.sum([weight * control for weight, control in zip(weights, controls, strict=True)], axis=0)
    return dict(zip(links, problem.space.to_map(points).reshape(len(links), len(_STEPS), 2), strict=True))
