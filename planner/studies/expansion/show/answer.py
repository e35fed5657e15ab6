"""A plan in a sentence and a few figures, against building nothing."""

from dataclasses import replace

from planner.core.forecast.schema import is_forecast
from planner.core.scenario.scenario import Scenario
from planner.core.solving.result import Result
from planner.core.solving.run import Change
from planner.core.solving.study import Answer, Figure, Objective
from planner.core.words import about, count, large, listing, number, percent
from planner.studies.expansion.explain.do_minimum import DO_MINIMUM
from planner.studies.expansion.explain.near_miss import NearMiss, near_miss
from planner.studies.expansion.periods import is_appraised
from planner.studies.expansion.problem import year_name
from planner.studies.expansion.show.cautions import cautions

_FEW_LINKS = 8  # If more open in the first year, the plan does not start with any two of them.


def objective(scenario: Scenario) -> Objective:
    unit, weight = scenario.settings["money_unit"], scenario.settings["cost_weight"]
    name, benefit = "discounted cost of building and all travel", "net benefit"
    if is_appraised(scenario):
        benefit = "net present value" if weight == 1 else "weighted net benefit" if weight else "discounted benefits"
        name = f"{benefit} with a minus sign"
    elif is_forecast(scenario) and weight:
        name, benefit = "discounted change in costs and travel time, in money", "time savings less costs"
    elif is_forecast(scenario):
        name, benefit = "discounted change in travel time, in money", "discounted time savings"
    return Objective(name, unit, (f"{unit} in {benefit}", 1))


def _works(scenario: Scenario, result: Result) -> str:
    values, new = result.indicators, [row for row in result.tables["links"] if row["period"]]
    first, last = (year_name(scenario, row["period"]) for row in (new[0], new[-1]))
    stations = f" and {count(values['new_stations'], 'station')}" if values["new_stations"] else ""
    works = f"{number(values['new_km'])} km of line{stations} {'in' if first == last else 'by'} {last}"
    start = f", starting with {listing(row['name'] for row in new[:2] if row['period'] == new[0]['period'])}"
    starts_widely = is_forecast(scenario) and sum(row["period"] == new[0]["period"] for row in new) > _FEW_LINKS
    if first != last and not starts_widely:
        return works + start
    busiest = listing(row["name"] for row in sorted(new, key=lambda row: -row["trips"] * row["km"])[:2])
    return f"{works}{', including' if len(new) > 2 else ':'} {busiest}" if is_forecast(scenario) else works


def _sentence(scenario: Scenario, result: Result) -> str:
    values = result.indicators
    effect = f"covers {percent(values['coverage'])} of people"
    if is_forecast(scenario):
        gains = f"{about(values['riders'] - values['riders_before'])} riders and saves {about(values['hours_saved'])}"
        effect = f"wins {gains} hours{_each_year(scenario)}"
    return f"Build {_works(scenario, result)}. That {effect}."


def _each_year(scenario: Scenario) -> str:
    return " a year" if scenario.settings["operation"] == "yearly" else ""


def _travel(scenario: Scenario, result: Result) -> list[Figure]:
    values, each_year = result.indicators, _each_year(scenario)
    if is_forecast(scenario):
        riders = f"{about(values['riders_before'])} → {about(values['riders'])}"
        return [
            Figure(
                f"Riders{each_year}",
                riders,
                "Riders between these cities on all trains, in the do-minimum and on the final network. Lines that are "
                "being built count in both.",
            ),
            Figure(
                f"Hours saved{each_year}",
                about(values["hours_saved"]),
                "On the final network, compared with the do-minimum.",
            ),
        ]
    return [
        Figure(
            f"Passenger-km{each_year}",
            f"{large(values['passenger_km_before'])} → {large(values['passenger_km'])}",
            "Travel by rail, in the do-minimum and on the final network. Indirect routes also raise it, so more is "
            "not always better.",
        ),
        Figure(
            "People covered",
            f"{percent(values['coverage_before'])} → {percent(values['coverage'])}",
            f"The share of people within {number(scenario.settings['coverage_radius_km'])} km of a station, in the "
            "do-minimum and on the final network.",
        ),
    ]


def answer(scenario: Scenario, result: Result) -> Answer:
    return replace(_without_cautions(scenario, result), cautions=cautions(scenario, result))


def _without_cautions(scenario: Scenario, result: Result) -> Answer:
    values, unit = result.indicators, scenario.settings["money_unit"]
    prices = "The cost of lines and stations, at the prices of the years in which they are built, with no overrun."
    figures = [Figure("Construction", f"{number(values['cost'])} {unit}", prices), *_travel(scenario, result)]
    if not is_forecast(scenario):
        net = "The travel cost saved minus the construction cost, both discounted."
        figures.append(Figure("Net benefit", f"{number(values['net_benefit'])} {unit}", net))
    if values["new_links"]:
        return Answer(_sentence(scenario, result), figures, works=_works(scenario, result))
    if miss := near_miss(scenario, result):
        return _falls_short(scenario, miss, result.status == "optimal")
    return DO_MINIMUM.answer(scenario, result, figures)


def _falls_short(scenario: Scenario, miss: NearMiss, is_proved: bool) -> Answer:
    values, unit = miss.scored.indicators, scenario.settings["money_unit"]
    lack, bcr = f"{about(-values['net_benefit'])} {unit}", f"{min(miss.bcr, 0.99):.2f}"
    sentence = (
        f"{'No new line pays' if is_proved else 'We found no new line that pays'} at the central assumptions. "
        f"The nearest is {miss.name}, which falls short by {lack}."
    )
    figures = [
        Figure("Its construction", f"{number(values['cost'])} {unit}", "At the prices of the years of building."),
        Figure("Riders it would win a year", about(values["riders"] - values["riders_before"]), "On all trains."),
        Figure("Its shortfall", lack, "Its costs minus its benefits, discounted to today."),
        Figure("Its benefit-cost ratio", bcr, "A scheme pays if the ratio is above 1."),
    ]
    spend = Change("Spend the budget for the most benefit", {"cost_weight": 0})
    return Answer(sentence, figures, [Change(f"Appraise {miss.name}", miss.forcing), spend], nearest=miss.scored)
