"""The tables of an Expansion scenario, and of its result."""

from dataclasses import replace

from planner.atlas.world import is_at_sea
from planner.core.forecast import business, effects, rivals_schema
from planner.core.forecast import schema as forecast
from planner.core.forecast.schema import FASTEST, LOGIT
from planner.core.scenario import schemes
from planner.core.scenario.tables import ID, NAME, Column, Table, X, Y
from planner.core.terrain import TERRAIN
from planner.studies.expansion.settings import BEING_BUILT, BY_COUNTRY, LOCAL_PRICES, ON_THE_TERRAIN

_FROM = Column("from", "text", "From", "A city's id.", required=True, refers_to="cities")
_TO = Column("to", "text", "To", "A city's id.", required=True, refers_to="cities")
_EXISTING = Column("existing", "flag", "Exists", "Open before the first period.", default=False)
_CHOICE = Column("choice", "text", "Choice", "`force` builds it, and `ban` rules it out.", choices=("force", "ban"))
_DATED = Column("period", "whole", "In period", "Forces it, in this period.", minimum=1)
_POPULATION = Column("population", "number", "Population", "Today.", required=True, minimum=0)
_PERIOD = Column(
    "period", "whole", "Period", "The period in which it opens, or 0 if it exists already.", required=True, minimum=0
)
_COURSE = Column("geometry", "line", "Alignment", "Where it runs.", in_reports=False, when=ON_THE_TERRAIN)
_YEAR = Column("year", "whole", "Year", "The base year plus the period.")

CITIES = Table(
    "cities",
    "Cities",
    "Where a station is, or could be.",
    (
        *(ID, NAME, X, Y, replace(_POPULATION, when_absent=0.0), _EXISTING),
        Column(
            "open_by",
            "whole",
            "Open by period",
            "The station must open by this period, or by the last if that is earlier. If blank, the search decides.",
            minimum=0,
        ),
        Column("station_cost", "number", "Station cost", "If given, this replaces the setting.", "money", minimum=0),
        Column(
            "growth",
            "number",
            "Growth",
            "How much its population grows in each period.",
            "share",
            minimum=-0.5,
            maximum=1,
        ),
        Column(
            "price_level",
            "number",
            "Level of building costs",
            "It multiplies the settings' prices for its station, and for its half of each new link. If blank, 1.",
            minimum=0,
            when=LOCAL_PRICES,
        ),
        Column(
            "approach_cost",
            "number",
            "Cost of an approach",
            "Each new link that ends here pays this, unless the link has its own cost.",
            "money",
            minimum=0,
            when=LOCAL_PRICES,
        ),
        *(_CHOICE, _DATED),
        *rivals_schema.PLACE_COLUMNS,
    ),
    least_rows=2,
)
LINKS = Table(
    "links",
    "Links",
    "The candidates. If every row is existing, forced, banned or dated, all other pairs of cities are candidates too.",
    (
        *(_FROM, _TO),
        Column("km", "number", "Length", "If blank, the straight line times the detour.", "km", minimum=0.001),
        _EXISTING,
        Column("being_built", "flag", "Being built", "It counts as existing, but is not open today.", when=BEING_BUILT),
        Column("cost_per_km", "number", "Line cost", "If given, this replaces the setting.", "money per km", minimum=0),
        Column(
            "minutes", "number", "Ride", "If blank, its length at the train speed.", "min", minimum=0.001, when=LOGIT
        ),
        *(_CHOICE, _DATED, _COURSE),
    ),
)
AVOID = Table(
    "avoid",
    "Areas to avoid",
    "Areas such as national parks. No alignment enters them, not even in a tunnel.",
    (
        Column("name", "text", "Name", "Shown on the map."),
        Column("geometry", "area", "Outline", "A polygon.", required=True),
    ),
    when=ON_THE_TERRAIN,
)
DEMAND = Table(
    "demand",
    "Demand",
    "Trips in one direction. Without this table, trips are estimated from the last period's populations.",
    (
        *(_FROM, _TO),
        Column(
            "trips",
            "number",
            "Trips",
            "Trips by all modes. If `operation` is `final`, give the total for all years.",
            "a year",
            required=True,
            minimum=0,
        ),
        Column(
            "other_minutes",
            "number",
            "Without the train",
            "Door to door. If blank, by road.",
            "min",
            minimum=0,
            when=LOGIT,
        ),
    ),
)
SLOW_LINKS = Table(
    "slow_links",
    "Conventional railways",
    "These lines are two-way and open from the start. They need no high-speed station, and do not count towards "
    "coverage.",
    (
        *(_FROM, _TO),
        Column("minutes", "number", "Ride", "Without the time lost at the stop.", "min", required=True, minimum=0.001),
        Column("km", "number", "Length", "If blank, the straight line times the detour.", "km", minimum=0.001),
        _COURSE,
    ),
    when=LOGIT,
)
RESIDENTS = Table(
    "residents",
    "Residents",
    "The people who are counted for coverage. Without this table, the cities' populations are used.",
    (X, Y, _POPULATION),
)
_COUNTRY = Column(
    "country", "text", "Country", "Its English name or ISO code, or the name that the cities give it.", required=True
)
_ITS_BUDGET = Column("budget", "number", "Budget", "For all years together.", "money", required=True, minimum=0)
BUDGETS = Table(
    "budgets",
    "Countries' budgets",
    "With no rows, the countries share the budget by their people. Otherwise a country that has no row has no money. "
    "The whole budget and its yearly caps hold too.",
    (_COUNTRY, _ITS_BUDGET),
    when=BY_COUNTRY,
)
SPENT_BY_COUNTRY = Table(
    "countries",
    "Countries",
    "What each pays.",
    (_COUNTRY, _ITS_BUDGET, Column("cost", "number", "Spent", unit="money")),
    when=BY_COUNTRY,
)
YEARS = Table(
    "years",
    "Single years",
    "Each filled cell replaces that period's default.",
    (
        Column("period", "whole", "Period", "From 1.", required=True, minimum=1),
        Column(
            "coverage",
            "number",
            "People to cover",
            "The minimum share of people covered by the end of this period.",
            "share",
            minimum=0,
            maximum=1,
        ),
        Column(
            "spend_min",
            "number",
            "Set aside",
            "The money reserved for this period, whether or not it is spent.",
            "money",
            minimum=0,
        ),
        Column("spend_max", "number", "Cap", "The most that may be spent in this period.", "money", minimum=0),
        Column("price_index", "number", "Price index", "This period's prices divided by today's.", minimum=1e-6),
    ),
)
OWN_PLAN = Table(
    "own_plan",
    "Your own plan",
    "New links to score beside the proposed ones. A station opens with its first link, unless a row dates it.",
    (
        _FROM,
        Column("to", "text", "To", "If blank, the row dates the station at `from`.", refers_to="cities"),
        Column("period", "whole", "Period", "From 1.", required=True, minimum=1),
    ),
    in_model=False,
)
REGIONS = Table(
    "regions",
    "Regions",
    "The map shades each region by the share of its people who are covered.",
    (
        Column("name", "text", "Name", "Shown on the map."),
        Column("geometry", "area", "Outline", "A polygon.", required=True),
    ),
)
OBSERVED = forecast.observed("year", "cities")
SCHEMES = schemes.table(
    "The ids or names of its cities, in order and parted by semicolons. A new stop is written as `Name (x, y)`, or as "
    "`Name (x, y, people)`.",
    "The period in which this line opens. If blank, it opens as early as the rules allow.",
)
STOPPING = schemes.Stopping("cities", "city", 10, is_at_sea)
TABLES = (
    *(
        CITIES,
        LINKS,
        SLOW_LINKS,
        rivals_schema.services("cities"),
        DEMAND,
        OBSERVED,
        forecast.FITTED,
        business.UNCERTAINTY,
        SCHEMES,
        RESIDENTS,
        YEARS,
        BUDGETS,
        OWN_PLAN,
        REGIONS,
    ),
    *(replace(TERRAIN, when=ON_THE_TERRAIN), AVOID),
)

_COST = Column("cost", "number", "Cost", "At the prices of the years in which it is built.", "money")
BUILT_LINKS = Table(
    "links",
    "Links",
    "To score a plan, `from`, `to` and `period` are enough.",
    (
        Column("name", "text", "Link", "The names of its two cities."),
        *(_YEAR, _PERIOD),
        Column("km", "number", "Length", "", "km"),
        Column("tunnel_km", "number", "In tunnel", "Of a new link.", "km", when=ON_THE_TERRAIN),
        Column("viaduct_km", "number", "On viaduct", "Of a new link.", "km", when=ON_THE_TERRAIN),
        Column("water_km", "number", "Over water", "Of a new link.", "km", when=ON_THE_TERRAIN),
        _COST,
        Column("trips", "number", "Trips", "Trips in both directions, on the shortest paths of the final network."),
        _COURSE,
        *(replace(end, in_reports=False) for end in (_FROM, _TO)),
    ),
    reports_only="period",
)
BUILT_STATIONS = Table(
    "stations",
    "Stations",
    "To score a plan, `city` and `period` are enough. Without this table, each opens with its first link.",
    (
        Column("name", "text", "Station", "Its city's name."),
        *(_YEAR, _PERIOD, _COST),
        Column("city", "text", "City", "Its id.", required=True, in_reports=False),
    ),
    reports_only="period",
)
PERIODS = Table(
    "periods",
    "Year by year",
    "The network at the end of each period.",
    (
        *(_YEAR, _PERIOD),
        Column("spending", "number", "Spending", "At that year's prices.", "money"),
        Column("new_km", "number", "Built", "In this period.", "km"),
        Column("km", "number", "Network", "Including existing links.", "km"),
        Column("stations", "whole", "Stations", "Including existing stations."),
        Column("coverage", "number", "People covered", "Near a station.", "share"),
        Column("passenger_km", "number", "Passenger-km", "By rail, on shortest paths."),
        Column("riders", "number", "Riders", "On high-speed and conventional trains together.", when=LOGIT),
        Column("hours_saved", "number", "Hours saved", "Compared with the do-minimum.", when=LOGIT),
        *(
            Column(name, "number", title, help, unit, in_reports=False, when=LOGIT)
            for name, title, help, unit in (
                ("finished", "Finished", "The cost of what opens, at today's prices.", "money"),
                ("new_passenger_km", "New passenger-km", "Of the new riders, by the straight line.", ""),
                ("road_km_saved", "From the road", "The part of those that leaves the road.", ""),
                ("air_km_saved", "From planes", "The part of those that leaves planes.", ""),
            )
        ),
    ),
)
RESULT_TABLES = (BUILT_LINKS, BUILT_STATIONS, PERIODS, forecast.FLOWS, effects.PLACES, SPENT_BY_COUNTRY)
INDICATORS = (
    Column("riders", "number", "Riders a year", "On the final network, including conventional trains.", when=LOGIT),
    Column("hours_saved", "number", "Hours saved a year", "On the final network.", when=LOGIT),
    Column(
        "net_benefit",
        "number",
        "Net benefit",
        "The travel benefits minus the costs, all discounted.",
        "money",
        when=FASTEST,
    ),
    Column("cost", "number", "Construction", "At each year's prices.", "money"),
    Column("new_km", "number", "New line", unit="km"),
    Column("tunnel_km", "number", "In tunnel", "Of the new line.", "km", when=ON_THE_TERRAIN),
    Column("new_links", "whole", "New links"),
    Column("new_stations", "whole", "New stations"),
    Column("network_km", "number", "Network", "When building ends.", "km"),
    Column("coverage", "number", "People covered", "When building ends.", "share"),
    Column("passenger_km", "number", "Passenger-km", "By rail, on the final network."),
    Column("rail_trips", "number", "Trips by rail", "On the final network.", when=FASTEST),
    Column("riders_before", "number", "Riders a year in the do-minimum", when=LOGIT),
    *rivals_schema.RIDER_SOURCES,
    Column("construction", "number", "Construction, discounted", "The first term of the objective.", "money"),
    Column(
        "operation", "number", "Travel cost, discounted", "The second term of the objective.", "money", when=FASTEST
    ),
    Column("upkeep", "number", "Upkeep, discounted", "Of the new lines.", "money", when=LOGIT),
    Column("time_benefit", "number", "Time saved, discounted", "At the value of time.", "money", when=LOGIT),
)
