"""Which lines should we build, and when?"""

import planner.ui.libraries  # noqa: F401
from planner.ui.expansion import choosing, own_plan, years
from planner.ui.expansion.question import question
from planner.ui.study import levers, views
from planner.ui.study.choosing import select
from planner.ui.study.page import study_page

study_page(
    "expansion",
    [question, levers.budget, "periods", "period_share_max", "min_coverage"],
    {"Year by year": views.charts, "Trade-offs": views.trade_offs, "Against another plan": own_plan.view},
    hint="Click a new line or a city to see it closer, force it, ban it or fix its year.",
    on_click=select,
    above_map=lambda desk: years.bar(desk, beside=choosing.tools),
    own_map=years.map_of,
)
