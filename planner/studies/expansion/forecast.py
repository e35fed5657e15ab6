"""Today's riders between cities, to be held against counts."""

from functools import partial

from planner.core.forecast.market import Forecast
from planner.studies.expansion.demand import gravity, people_today, plain_market, rivals_of
from planner.studies.expansion.problem import Problem

FORECAST: Forecast[Problem] = Forecast(
    span="year",
    how_it_works=(
        "Each trip between two cities can go by road, by air where there are flights, or by the quickest route over "
        "high-speed and conventional lines. The train wins a share of the trips, which grows with the time that it "
        "saves. So a new line is credited only with the improvement that it brings. We choose the links and their "
        "years within the budget, "
        "the yearly limits and the goals for coverage and length. When the aim is the best net present value, we "
        "weigh the benefits against construction and upkeep, all discounted to today. When it is the most "
        "benefit, we get as much as the budget allows. A search finds the plan. A second "
        "calculation gives a bound on how much better any plan could be, as a share of what this plan gains."
    ),
    today=lambda problem: plain_market(problem.scenario, problem.straight_km, problem.rides_today),
    rivals=lambda problem: rivals_of(problem.scenario, problem.straight_km, problem.rides_today),
    gravity_trips=lambda problem: partial(gravity, people_today(problem.scenario), problem.straight_km),
    gravity=("gravity_scale", "gravity_population_exponent", "gravity_distance_exponent"),
    timing=("rail_kmh", "stop_minutes", "access_minutes", "road_kmh", "road_detour"),
)
