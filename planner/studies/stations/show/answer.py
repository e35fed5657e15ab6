"""A plan in a sentence and a few figures, against building nothing."""

from planner.core.scenario.scenario import Scenario
from planner.core.solving.result import Result
from planner.core.solving.study import Answer, Figure
from planner.core.words import listing, number, percent, signed


def gain(goal: str, objective: float, before: float) -> float:
    """The improvement on building nothing, as a share. Where nothing was before, any gain is all of it."""
    change = (objective - before) / (before or objective or 1.0)
    return -change if goal == "travel_time" else change


def gain_of(result: Result, goal: str) -> float:
    return gain(goal, result.indicators[goal], result.indicators[f"{goal}_before"])


def _effect(result: Result, goal: str) -> str:
    share = gain_of(result, goal)
    subject = {"travel_time": "travel time", "ridership": "ridership", "winners": "the trips faster than by road"}[goal]
    if abs(share) < 1e-9:
        return f"leaves {subject} as today"
    if not result.indicators[f"{goal}_before"]:
        return f"raises {subject} from none to {number(result.indicators[goal])}"
    return f"{'raises' if (share > 0) != (goal == 'travel_time') else 'cuts'} {subject} by {percent(abs(share))}"


def _sentence(scenario: Scenario, result: Result) -> str:
    settings, stations = scenario.settings, result.tables["stations"]
    unit, each = settings["money_unit"], settings["station_cost"] + settings["junction_cost"]
    if not stations:
        if settings["new_stations"] == 0:
            return "Nothing is built, as asked. Every trip stays as it is today."
        if settings["budget"] < each:
            return f"Build nothing: a station and its junction cost {number(each, 6)} {unit}, more than the budget."
        return "Build nothing: no new station that the rules and the budget allow does better than today."
    outcome = f"{_effect(result, settings['objective'])} and costs {number(result.indicators['cost'])} {unit}"
    if len(stations) == 1:
        return f"Build it at km {number(stations[0]['km'])}, near {stations[0]['near']}. It {outcome}."
    sites = listing((f"{row['near']} (km {number(row['km'])})" for row in stations), most=4)
    return f"Build {len(stations)} stations, near {sites}. That {outcome}."


def answer(scenario: Scenario, result: Result) -> Answer:
    values = result.indicators
    won = values["train_trips"] - values["train_trips_before"]
    figures = [
        Figure("Cost", f"{number(values['cost'])} {scenario.settings['money_unit']}", "Stations, junctions and links."),
        Figure("Hours saved a day", number(values["hours_saved"]), "Over all trips, less the hours that some lose."),
        Figure("Trips won for the train", signed(won), "The change in daily trips whose fastest route is by train."),
        Figure(
            "Trips made slower",
            percent(values["trips_worse_off"] / (values["trips"] or 1.0)),
            "By an extra stop or a new junction, against today's fastest route.",
        ),
    ]
    return Answer(_sentence(scenario, result), figures)


def cost_of_pins(scenario: Scenario, pinned: Result, free: Result) -> str:
    """What the analyst's pins give up, against the plan without them."""
    goal = scenario.settings["objective"]
    if gain_of(free, goal) - gain_of(pinned, goal) < 1e-5:
        return "Your choice is as good as the best plan found without it."
    sites = listing((f"km {number(row['km'])}" for row in free.tables["stations"]), most=5)
    best = f"builds at {sites} and {_effect(free, goal)}" if sites else "builds nothing"
    lost = abs(free.indicators[goal] - pinned.indicators[goal])
    price = f"{number(lost / 60)} hours" if goal == "travel_time" else f"{number(lost)} trips"
    return f"Your choice costs {price} a day against the best plan, which {best}."
