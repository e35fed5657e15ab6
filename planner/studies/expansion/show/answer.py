"""A plan in a sentence and a few figures, against building nothing."""

from planner.core.scenario.scenario import Scenario
from planner.core.solving.result import Result
from planner.core.solving.study import Answer, Figure
from planner.core.words import count, large, listing, number, percent
from planner.studies.expansion.problem import year_name


def _sentence(scenario: Scenario, result: Result) -> str:
    values, new = result.indicators, [row for row in result.tables["links"] if row["period"]]
    if not scenario.settings["budget"] and not new:
        return "Build nothing: there is no budget."
    if not new:
        return "Build nothing: no line within the limits saves more than it costs. Check the money and the demand."
    first, last = (year_name(scenario, row["period"]) for row in (new[0], new[-1]))
    stations = f" and {count(values['new_stations'], 'station')}" if values["new_stations"] else ""
    works = f"Build {number(values['new_km'])} km of line{stations} {'in' if first == last else 'by'} {last}"
    start = f", starting with {listing(row['name'] for row in new[:2] if row['period'] == new[0]['period'])}"
    return f"{works}{start if first != last else ''}. That covers {percent(values['coverage'])} of people."


def answer(scenario: Scenario, result: Result) -> Answer:
    values, unit = result.indicators, scenario.settings["money_unit"]
    each_year = " a year" if scenario.settings["operation"] == "yearly" else ""
    before, after = values["passenger_km_before"], values["passenger_km"]
    figures = [
        Figure("Construction", f"{number(values['cost'])} {unit}", "Lines and stations, each at its year's prices."),
        Figure(
            f"Passenger-km{each_year}",
            f"{large(before)} → {large(after)}",
            "By rail: before, and in the end. Roundabout routes raise it too, so more is not always better.",
        ),
        Figure(
            "People covered",
            f"{percent(values['coverage_before'])} → {percent(values['coverage'])}",
            f"Those within {number(scenario.settings['coverage_radius_km'])} km of a station: before, and in the end.",
        ),
        Figure(
            "Net benefit",
            f"{number(values['net_benefit'])} {unit}",
            "Travel cost saved less the cost of building, both discounted.",
        ),
    ]
    return Answer(_sentence(scenario, result), figures)
