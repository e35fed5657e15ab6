"""Where should a new station go?"""

import planner.ui.libraries  # noqa: F401
from planner.ui.stations.demand import demand_assumption
from planner.ui.stations.pinning import pin, price_of_pins
from planner.ui.study import levers, views
from planner.ui.study.page import study_page

study_page(
    "stations",
    [levers.budget, levers.count("new_stations", "The best number"), "objective", "min_spacing_km", demand_assumption],
    {"Trade-offs": views.trade_offs, "Who gains": views.charts},
    hint="Click the railway to pin a station there. Click a pin to lift it.",
    on_click=pin,
    above_map=price_of_pins,
)
