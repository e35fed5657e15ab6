"""Which lines should we build, and when?"""

import planner.ui.libraries  # noqa: F401
from planner.ui.expansion import choosing, own_plan, years
from planner.ui.study import pooling, settings, views
from planner.ui.study.choosing import select
from planner.ui.study.page import study_page

study_page(
    "expansion",
    [choosing.question, settings.budget, "periods", "period_share_max", "min_coverage"],
    {"Year by year": views.charts},
    hint="Click a city to see what it gets. Click a city or a new line to force it, ban it or fix its year.",
    on_click=select,
    above_map=lambda now: years.bar(now, beside=choosing.tools),
    own_map=years.map_of,
    options={"Your own plan": own_plan.view, "What pooling gains": pooling.view},
    only_if={"What pooling gains": pooling.applies},
)
