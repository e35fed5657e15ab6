"""The lever on how trips are estimated."""

from planner.core.forecast.schema import is_forecast
from planner.studies.stations.problem import with_population_exponent
from planner.ui.desk.desk import Desk
from planner.ui.study import levers


def demand_assumption(desk: Desk) -> None:
    if not (desk.scenario.tables.get("demand") or is_forecast(desk.scenario)):
        levers.presets(
            desk,
            "Assumed: trips grow with population",
            "Gently is with its square root. In proportion, large cities count for more. The total stays the same.",
            "gravity_population_exponent",
            {"Gently": 0.5, "In proportion": 1.0},
            lambda exponent: desk.draft.change(with_population_exponent(desk.scenario, exponent)),
        )
