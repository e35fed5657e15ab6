"""The two questions that a forecast answers."""

from planner.core.forecast.schema import is_forecast
from planner.ui.desk.desk import Desk
from planner.ui.study import levers


def question(desk: Desk) -> None:
    if is_forecast(desk.scenario):
        help = (
            "What pays: build only what saves time worth more than it costs. What buys most: the budget is voted, "
            "so save as much time as it can buy."
        )
        levers.named(desk, "cost_weight", {"What pays": 1.0, "What buys most": 0.0}, "The question", help)
