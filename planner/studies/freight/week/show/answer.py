"""A plan in a sentence and a few figures, against all by road."""

from planner.core.scenario.scenario import Scenario
from planner.core.solving.result import Result
from planner.core.solving.study import Answer, Figure
from planner.core.words import count, large, number, percent


def answer(scenario: Scenario, result: Result) -> Answer:
    values, road = result.indicators, result.indicators["all_by_road"]
    trains = count(values["services"], "train")
    sentence = f"Run {trains} a week, with {percent(values['rail_share'])} of the containers."
    if road and result.objective is not None and result.objective < road:
        sentence += f" With time counted, that costs {percent(1 - result.objective / road)} less than all by road."
    if booked := {row["path"] for row in scenario.tables.get("bookings", [])}:
        sentence += f" Bookings are carried too, on {len(booked):,} of the trains."
    figures = [
        Figure(
            "Operating cost a week",
            f"{large(values['operating_cost'])} {scenario.settings['money_unit']}",
            "Trains, terminals and trucks.",
        ),
        Figure(
            "Mean transit time", f"{number(values['mean_hours'], 2)} hours", "From ready to delivered, by rail or road."
        ),
        Figure("Train sets needed", f"{values['trains_needed']:,}", "Sets of wagons, to work every rotation."),
        Figure("Capacity used", percent(values["utilisation"]), "Of the trains that run."),
    ]
    return Answer(sentence if values["services"] else "Run no trains: none would pay its way.", figures)
