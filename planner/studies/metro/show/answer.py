"""A plan in a sentence and a few figures, against building nothing."""

from planner.core.scenario.scenario import Scenario
from planner.core.solving.result import Result
from planner.core.solving.study import Answer, Figure
from planner.core.words import count, large, listing, number, percent
from planner.studies.metro.lines import titled


def _sentence(result: Result) -> str:
    values, old = result.indicators, {row["line"] for row in result.tables["links"] if row["existing"]}
    if not values["new_km"]:
        return "Build nothing: no line that the budget and the rules allow is worth building."
    grown = [titled(row["line"]) for row in result.tables["lines"] if row["line"] in old and row["new_km"]]
    works = [f"build {count(values['new_lines'], 'line')}"] * bool(values["new_lines"])
    words = " and ".join(works + [f"extend {listing(grown, most=3)}"] * bool(grown))
    size = f"{number(values['new_km'])} km and {count(values['new_stations'], 'new station')}"
    return f"{words[0].upper()}{words[1:]}: {size}. The metro then carries {percent(values['share_won'])} of all trips."


def answer(scenario: Scenario, result: Result) -> Answer:
    values, won = result.indicators, large(round(result.indicators["trips_won"]))
    figures = [
        Figure("Construction", f"{number(values['cost'])} {scenario.settings['money_unit']}", "Links and stations."),
        Figure(
            "Trips by metro",
            f"{large(round(values['trips_before']))} → {won}" if values["trips_before"] else won,
            "Those whose route by metro beats the congested road: before, if any, and with the plan.",
        ),
        Figure("Changes of line", large(round(values["changes"])), "Of all the metro's trips together."),
        Figure("Trips not won", large(round(values["trips_left"])), "They have no station, or too long a way round."),
    ]
    return Answer(_sentence(result), figures)
