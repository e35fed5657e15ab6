"""Prints reference.md from the studies' schemas. `make reference` writes it."""

import json
from collections.abc import Iterator

from planner import studies
from planner.core.scenario.settings import describe
from planner.core.scenario.tables import Table

_KINDS = {
    "text": "text",
    "number": "number",
    "whole": "whole number",
    "flag": "yes or no",
    "line": "line",
    "area": "polygon",
    "shape": "line or polygon",
}


def _limits(minimum: float | None, maximum: float | None) -> str:
    if minimum is None:
        return ""
    return f"{minimum:g} or more" if maximum is None else f"{minimum:g} to {maximum:g}"


def _table(table: Table, heading: str) -> Iterator[str]:
    yield f"\n### {heading} `{table.name}`\n\n{table.title}. {table.help}\n\n| Column | Holds | |\n| --- | --- | --- |"
    for column in table.columns:
        parts = (
            _KINDS[column.kind],
            column.unit,
            _limits(column.minimum, column.maximum),
            "required" * column.required,
        )
        yield f"| `{column.name}` | {', '.join(filter(None, parts))} | {column.title}. {column.help} |"


def lines() -> Iterator[str]:
    yield "# Tables, settings and methods\n\nGenerated from the schemas by `make reference`."
    for study in map(studies.get, studies.NAMES):
        yield f"\n## `{study.name}`\n\n| Method | |\n| --- | --- |"
        yield from (f"| `{name}` | {method.help} |" for name, method in study.methods.items())
        yield f"\nThe default time limit is {study.time_limit:g} s."
        yield "\n| Setting | Default | Holds | |\n| --- | --- | --- | --- |"
        for info in describe(study.schema.settings).values():
            parts = (info.unit, _limits(info.minimum, info.maximum), *(f"`{choice}`" for choice in info.labels))
            holds = ", ".join(filter(None, parts))
            yield f"| `{info.name}` | `{json.dumps(info.default)}` | {holds} | {info.title}. {info.help} |"
        if study.schema.has_feed:
            yield "\n### Table `gtfs`\n\nThe path of a GTFS feed: a zip or a folder. Or a list of them."
        for table in study.schema.tables:
            yield from _table(table, "Table" if table.least_rows else "Optional table")
        for table in study.result_tables:
            yield from _table(table, "Result table")


if __name__ == "__main__":
    print("\n".join(lines()))
