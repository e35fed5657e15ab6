"""Which metro lines should we build?"""

import planner.ui.libraries  # noqa: F401
from planner.ui.metro import changing, choosing
from planner.ui.study import levers, views
from planner.ui.study.choosing import select
from planner.ui.study.page import study_page

study_page(
    "metro",
    [levers.budget, levers.count("lines", "No limit"), "transfer_penalty", "congestion"],
    {"Trade-offs": views.trade_offs, "Who rides": views.charts, "The cost of changing": changing.view},
    hint="Click a station or a link to force it or ban it.",
    on_click=select,
    above_map=choosing.tools,
    own_map=choosing.map_of,
)
