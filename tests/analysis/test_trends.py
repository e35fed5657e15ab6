"""What a sweep's points have in common."""

from dataclasses import replace

import planner
from planner.analysis.trends import Swept
from planner.running.plan_sharing import share_plans
from tests.studies.expansion.scenarios import chain, plan


def test_safe_bets_are_what_nearly_every_point_builds():
    points = [chain(budget=budget, max_link_km=10) for budget in (15, 30, 60)]
    swept = Swept(["budget"], [(point, planner.solve(point)) for point in points])
    assert swept.safe_bets.endswith("3 points with a plan: B–C and Station at C.")
    assert ["C–D", "2 of 3", "67%"] in swept.choices.rows


def test_a_borrowed_plan_is_marked_in_the_chart_and_the_table():
    points = [chain(budget=30), chain(budget=90)]
    found = [planner.score(points[0], plan(BC=1, CD=1)), planner.score(points[1], plan())]
    shared = share_plans(points, [replace(result, method="search") for result in found])
    swept = Swept(["budget"], list(zip(points, shared, strict=True)))
    chart = swept.chart(swept.indicators[0])
    assert [(mark.label, mark.x) for mark in chart.marks] == [("Borrowed", 90)]
    assert "borrowed" in chart.caption
    assert ["borrowed" in row[-1] for row in swept.table([]).rows] == [False, True]
