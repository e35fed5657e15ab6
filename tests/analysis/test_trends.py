"""What a sweep's points have in common."""

import planner
from planner.analysis.trends import Swept
from tests.studies.expansion.scenarios import chain


def test_safe_bets_are_what_nearly_every_point_builds():
    points = [chain(budget=budget, max_link_km=10) for budget in (15, 30, 60)]
    swept = Swept(["budget"], [(point, planner.solve(point)) for point in points])
    assert swept.safe_bets.endswith("3 points with a plan: B–C and Station at C.")
    assert ["C–D", "2 of 3", "67%"] in swept.choices.rows
