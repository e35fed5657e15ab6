"""A plan in a sentence and a few figures."""

from planner.core.scenario.scenario import Scenario
from planner.core.solving.result import Result
from planner.core.solving.study import Answer, Figure
from planner.core.words import count, large, percent


def answer(scenario: Scenario, result: Result) -> Answer:
    values, unit, arcs = result.indicators, scenario.settings["money_unit"], len(scenario.tables["arcs"])
    empty = f" Bringing vehicles back takes {count(values['empty_arcs'], 'empty run')}." * bool(values["empty_arcs"])
    figures = [
        Figure("Total cost", f"{large(values['cost'])} {unit}", "Of running the services, and of carrying."),
        Figure("Fixed cost", f"{large(values['fixed_cost'])} {unit}", "Of the services that run."),
        Figure("Cost of carrying", f"{large(values['flow_cost'])} {unit}", "Each unit on each service."),
        Figure("Capacity used", percent(values["utilisation"]), "Of the services that run."),
    ]
    return Answer(f"Run {values['open_arcs']:,} of the {count(arcs, 'service')}, and all goods arrive.{empty}", figures)
