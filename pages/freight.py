"""Which container trains should run? The page of both freight studies."""

import planner.ui.libraries  # noqa: F401
from planner.ui.desk import finding
from planner.ui.freight import benchmark_file, choosing, rotations, route_finder
from planner.ui.study import views
from planner.ui.study.choosing import select
from planner.ui.study.page import study_page

if finding.study_asked_for("freight") == "freight":
    study_page(
        "freight",
        ["value_of_time", "truck_cost_factor", "path_cost_factor"],
        {
            "Find a route": route_finder.view,
            "The trains' week": rotations.view,
            "Trade-offs": views.trade_offs,
            "Benchmarks": benchmark_file.view,
        },
        hint="Click a line or a terminal to force or ban it. Point at one to see how full it is.",
        on_click=select,
        above_map=choosing.tools,
        own_map=choosing.map_of,
    )
else:
    study_page(
        "network_design",
        ["balanced", "fixed_cost_factor", "capacity_factor"],
        {"Loads": views.charts, "Benchmarks": benchmark_file.view},
        hint="Point at a service to see how full it is.",
    )
