"""The analyst's own plan, between its short table and a result's."""

from planner.core.scenario.scenario import Scenario
from planner.core.scenario.tables import Row, Tables
from planner.core.solving.result import Result


def _first_links(links: list[Row]) -> dict[str, int]:
    latest_first = sorted(links, key=lambda row: -row["period"])
    return {row[end]: row["period"] for row in latest_first for end in ("from", "to")}


def as_tables(scenario: Scenario, rows: list[Row]) -> Tables:
    links, old = (
        [row for row in rows if "to" in row],
        {row["id"] for row in scenario.tables["cities"] if row["existing"]},
    )
    opens = {city: period for city, period in _first_links(links).items() if city not in old}
    opens |= {row["from"]: row["period"] for row in rows if "to" not in row}
    return {"links": links, "stations": [{"city": city, "period": period} for city, period in opens.items()]}


def rows_of(result: Result) -> list[Row]:
    links = [{name: row[name] for name in ("from", "to", "period")} for row in result.tables["links"] if row["period"]]
    first_links = _first_links(links)
    early = [row for row in result.tables["stations"] if 0 < row["period"] < first_links[row["city"]]]
    return links + [{"from": row["city"], "period": row["period"]} for row in early]
