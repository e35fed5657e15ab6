from planner.running.job import Job
from planner.ui.study.levers import slider_format
from planner.ui.study.views import chart_progress


def test_a_slider_separates_thousands_and_names_a_harmless_unit():
    assert slider_format([200.0, 30000.0], "M EUR") == "%,.0f M EUR"
    assert slider_format([0.5, 12.25], "%s **") == "%,.2f"


def test_a_chart_says_what_it_waits_for_and_how_far_it_is(monkeypatch):
    assert "waiting for a free core" in chart_progress(Job(None), 20)[1]
    monkeypatch.setattr(Job, "seconds", 5.0)
    assert chart_progress(Job(None, "running"), 20) == (0.25, "Working out the chart: at most 15 s left")
    assert chart_progress(Job(None, "running"), 4) == (0.99, "Working out the chart: 5 s so far")
