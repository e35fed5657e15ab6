"""The pieces that all reports share."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from planner import studies
from planner.analysis.accuracy import accuracy_of
from planner.analysis.certainty import certainty
from planner.analysis.evidence import Evidence
from planner.core.forecast.schema import is_forecast
from planner.core.scenario.scenario import Scenario, has_choices
from planner.core.showing.charts import Chart
from planner.core.showing.document import Block, Picture, Text, Tiles
from planner.core.showing.layers import MapView
from planner.core.solving.result import Result
from planner.core.solving.study import Figure
from planner.core.words import at_least, with_full_stop
from planner.maps.printed_charts import printed_charts
from planner.maps.sheet import IN_A_REPORT, PrintedMap


def map_picture(view: MapView, description: str, naming: str = "") -> Picture:
    """It labels every place that the sentence `naming` names."""
    return Picture(PrintedMap(view.naming(naming), "", "", IN_A_REPORT).file("png"), description)


def pictures(charts: Sequence[Chart]) -> Iterator[Picture]:
    wide: list[Chart] = [chart for chart in charts if chart.wide]
    narrow = [chart for chart in charts if chart not in wide]
    for row in [narrow[start : start + 2] for start in range(0, len(narrow), 2)] + [[chart] for chart in wide]:
        titles = [with_full_stop(chart.title) for chart in row]
        yield Picture(printed_charts(row), titles[0] if len(row) == 1 else "Left: {} Right: {}".format(*titles), row)


def tiles(figures: Sequence[Figure]) -> Tiles:
    return Tiles([(figure.label, figure.value) for figure in figures])


def validation(found: Evidence) -> list[Block]:
    """With no counts, its notes are only advice to the analyst."""
    shown: list[Block] = []
    if found.chart and found.table:
        shown = [*pictures([found.chart]), replace(found.table, caption="The forecast against the counts")]
    return [Text(found.sentence), *map(Text, found.notes if found.table else ()), *shown, *found.more_tables]


def _of_the_search(scenario: Scenario, result: Result) -> str:
    said = certainty(result, scenario)
    if result.method == "score":
        return f"The plan {said[0].lower()}{said[1:]}."
    if said.startswith("A plan"):
        return f"The plan keeps every rule. {said}."
    said = said.replace("Best found", "the best found").replace("Not proved", "not proved best")
    return f"The plan keeps every rule, and is {said[0].lower()}{said[1:]}."


def how_sure(scenario: Scenario, result: Result) -> str:
    if result.objective is None:
        return f"{certainty(result)}."
    said = [_of_the_search(scenario, result)]
    if is_forecast(scenario):
        apart = "The search for the best plan is a separate matter, and takes the forecast as true."
        said = [f"{accuracy_of(scenario).in_brief}.", apart, *said]
    if has_choices(scenario):
        said.append("Some things were forced or banned, and a better plan may exist without those choices.")
    if result.bound is None or ((result.gap or 0) >= 1 and not is_forecast(scenario)):
        said.append("It is not known how much better another plan could be.")
    elif result.status != "optimal":
        plans = "plan with the same choices" if has_choices(scenario) else "plan"
        unit, size = (objective := studies.get(scenario.study).objective(scenario)).spoken or (objective.unit, 1)
        most = at_least(abs(result.objective - result.bound) / size or 1e-9)
        said.append(f"It is proved that no {plans} is better by more than {most} {unit}.")
    return " ".join(said)
