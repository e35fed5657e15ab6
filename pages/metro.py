"""Which metro lines should we build?"""

from planner.ui import choosing, levers, metro, views
from planner.ui.page import study_page

study_page(
    "metro",
    [levers.budget, levers.count("lines", "No limit"), "transfer_penalty", "congestion"],
    {"Trade-offs": views.trade_offs, "Who rides": views.charts, "The cost of changing": metro.changing},
    hint="Click a station or a link to force it or ban it.",
    on_click=choosing.select,
    above_map=metro.tools,
    own_map=metro.map_of,
)
