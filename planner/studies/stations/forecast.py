"""Today's riders on the line, to be held against counts."""

from planner.core.forecast.market import Forecast
from planner.studies.stations.problem import Problem, gravity_between
from planner.studies.stations.travel import journeys, market

FORECAST: Forecast[Problem] = Forecast(
    span="day",
    how_it_works=(
        "Each trip has two ways: the road alone, and road, one train ride, road. The train wins a share of it, which "
        "grows with the time that it saves. A new station can stand anywhere on the line that the spacing and the "
        "tunnels allow, and gets a straight link to a new junction on a road. It brings the train closer to some "
        "towns, but it costs everyone who rides through it a stop, and its junction slows that road. We find the "
        "positions that save most time, or win most riders, against building nothing. For one or two stations we "
        "prove that no other positions do better; for more we search."
    ),
    today=lambda problem: market(problem, journeys(problem, ())),
    gravity_trips=lambda problem: gravity_between(
        problem.scenario, problem.points, problem.space, problem.demand.rows.origins, problem.demand.rows.destinations
    ),
    gravity=("gravity_scale", "gravity_population_exponent", "gravity_distance_exponent"),
    timing=("rail_kmh", "road_kmh", "stop_minutes"),
)
