"""Which container trains should run? The page of both freight studies."""

from planner.ui.desk import finding
from planner.ui.freight import benchmark_file, rotations, route_finder
from planner.ui.study import views
from planner.ui.study.page import study_page

if finding.study_asked_for("freight") == "freight":
    study_page(
        "freight",
        ["value_of_time", "truck_cost_factor", "path_cost_factor", benchmark_file.dow_button],
        {
            "Find a route": route_finder.view,
            "The trains' week": rotations.view,
            "Trade-offs": views.trade_offs,
        },
        hint="Point at a line or a terminal to see how full it is.",
    )
else:
    study_page(
        "network_design",
        ["balanced", "fixed_cost_factor", "capacity_factor", benchmark_file.dow_button],
        {"Loads": views.charts},
        hint="Point at a service to see how full it is.",
    )
