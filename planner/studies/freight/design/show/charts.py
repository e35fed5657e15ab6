"""The busiest services, and those with most room."""

from planner.core.scenario.scenario import Scenario
from planner.core.showing import layers as look
from planner.core.showing.charts import Bar, Bars, Chart
from planner.core.solving.result import Result

_MOST_BARS = 12


def of_plan(_: Scenario, result: Result) -> list[Chart]:
    def chart(title: str, rows: list[dict[str, float]]) -> Bars:
        bars = [
            bar
            for row in rows[:_MOST_BARS]
            for bar in (
                Bar(str(row["name"]), row["load"], "Load"),
                Bar(str(row["name"]), row["capacity"], "Spare", row["load"]),
            )
        ]
        return Bars(
            title,
            "Goods carried, and room for more",
            bars,
            {"Load": look.ACCENT, "Spare": look.UNCHANGED},
            stacked=True,
        )

    rows = result.tables["arcs"]
    busiest, emptiest = (
        sorted(rows, key=lambda row: -row["load"]),
        sorted(rows, key=lambda row: row["load"] - row["capacity"]),
    )
    return [chart("The busiest services", busiest), chart("Those with most room", emptiest)] if rows else []
