"""What a reader needs only to check a report."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from string import ascii_uppercase

from planner import studies
from planner.analysis.appraisal import showing
from planner.analysis.appraisal.appraisal import Appraisal
from planner.analysis.headline import summary
from planner.analysis.options.ranking import Ranking
from planner.analysis.pooling import Pooling
from planner.core.scenario.scenario import Scenario, assumptions
from planner.core.scenario.settings import in_play
from planner.core.showing import display
from planner.core.showing.document import (
    Block,
    Bullets,
    Grid,
    Heading,
    Section,
    Slide,
    Text,
)
from planner.core.showing.layers import MapView
from planner.core.solving.result import Result
from planner.core.solving.run import Options
from planner.core.version import version
from planner.core.words import count, listing, number
from planner.exports.report_parts import map_picture
from planner.maps import basemap
from planner.reading.scenario_file import ending_of

_MOST_ROWS_AT_FIRST, _MOST_ROWS, _MOST_SOURCES = 150, 40, 30


def plan_tables(scenario: Scenario, result: Result) -> Iterator[tuple[Grid, int]]:
    """Each with its whole number of rows."""
    most = _MOST_ROWS_AT_FIRST  # The first table is the plan itself.
    for table in studies.get(scenario.study).result_tables_for(scenario):
        rows = [row for row in result.tables.get(table.name, []) if row.get(table.reports_only or "") != 0]
        columns = [c for c in table.columns if c.in_reports and any(row.get(c.name) is not None for row in rows)]
        columns = [c for c in columns if c.name != "period" or "year" not in (own.name for own in columns)]
        header = [display.heading(column, scenario.settings["money_unit"]) for column in columns]
        shown = rows[: min(table.most_in_reports, most)]
        if columns:
            cells = [[display.rounded(column, row.get(column.name)) for column in columns] for row in shown]
            yield Grid(header, cells, table.title), len(rows)
            most = _MOST_ROWS


def the_plan(scenario: Scenario, result: Result) -> Section:
    """Slides have only the tables that are short enough to be whole."""
    blocks, slides = list[Block](), list[Slide]()
    for grid, size in plan_tables(scenario, result):
        is_whole = size == len(grid.rows)
        caption = f"{grid.caption}: the first {len(grid.rows)} of {size:,} rows. The workbook has them all"
        blocks.append(grid if is_whole else replace(grid, caption=caption))
        slides += [Slide(f"The plan: {grid.caption.lower()}", shown=grid)] * is_whole
    return Section("The plan's tables", blocks, slides[:2])


def assumed(scenario: Scenario, title: str = "Assumptions") -> Section:
    study, unit = studies.get(scenario.study), scenario.settings["money_unit"]
    settings = [
        [display.heading(info, unit), display.value_of(info, scenario.settings[name], 4)]
        for name, info in in_play(study.schema.settings, scenario.settings).items()
    ]
    half, notes = (len(settings) + 1) // 2, assumptions(scenario)
    pairs = [left + right for left, right in zip(settings[:half], [*settings[half:], ["", ""]], strict=False)]
    blocks: list[Block] = [Bullets(notes), Grid(["Setting", "Value"] * 2, pairs, "Settings")]
    return Section(title, blocks, [Slide(title, notes)] if notes else [])


def method(scenario: Scenario, result: Result | None = None) -> Section:
    study = studies.get(scenario.study)
    lines = [study.explained(scenario), f"The model follows {study.citation}"]
    if result and result.objective is not None:
        objective, value = study.objective(scenario), number(result.objective, 6)
        lines.insert(1, f"The plan's objective, the {objective.name}, is {value} {objective.unit}.")
    return Section("Method", list(map(Text, lines)), [Slide("Method", lines)])


def sources(scenario: Scenario, view: MapView) -> Section:
    tables = [
        (table.title, scenario.tables.get(table.name)) for table in scenario._schema.tables if not table.is_raster
    ]
    sizes = [f"{title.lower()} ({count(len(rows), 'row')})" for title, rows in tables if rows]
    counts = dict.fromkeys(str(row["source"]) for row in scenario.tables.get("observed", []) if "source" in row)
    lines = [f"The scenario's tables are {listing(sizes, most=30)}."] * bool(sizes)
    lines += ["The timetable is a GTFS feed, which the scenario file holds."] * bool(scenario._feed)
    lines += [f"The maps and their data: {credits}."] if (credits := basemap.credits_of(view)) else []
    lines += [f"The counts are from: {'; '.join(list(counts)[:_MOST_SOURCES])}."] * bool(counts)
    return Section("Sources", [Bullets(lines)], [])


def command(result: Result, options: Options) -> str:
    limit = f" --time-limit {options.time_limit:g}" if options.time_limit not in (None, math.inf) else ""
    limit += "" if options.iterations is None else f" --iterations {options.iterations}"
    return f"planner solve scenario{ending_of(result.study)} --method {result.method} --seed {result.seed}{limit}"


def reproducing(result: Result, options: Options) -> Section:
    steps = [
        f"Made with Rail Planner {version()}. The scenario and the result are among its exports.",
        f"To check this plan and its figures: planner score scenario{ending_of(result.study)} result.json",
    ]
    if result.method != "score":
        steps.append(f"To solve again: {command(result, options)}")
        steps.append("A search that stops at a time limit may find a slightly different plan each time.")
    return Section("How to reproduce it", [Bullets(steps)], [])


def business_case(appraisal: Appraisal) -> Iterator[Section]:
    grids = {
        "Benefits and costs": showing.totals,
        "Switching values: where the plan breaks even": showing.switching_values,
        "What each part adds. Parts that need each other all count the same benefit": showing.parts,
    }
    if showing.charts(appraisal):
        blocks = [replace(grid, caption=title) for title, make in grids.items() if (grid := make(appraisal)).rows]
        yield Section("The business case in detail", blocks, [Slide("Benefits and costs", shown=blocks[0])])
    if futures := appraisal._futures:
        words, regrets = showing.regret(appraisal, futures)
        picture = map_picture(showing.map_of(futures), "How often each part is built", futures.sentence)
        built = replace(showing.robustness(futures), caption="How often each part is built")
        regrets, title = (
            replace(regrets, caption="Regret: what this plan loses"),
            "The plan chosen again for each risk scenario",
        )
        slides = [Slide(title, [futures.sentence, words], picture)]
        yield Section(title, [Text(futures.sentence), picture, built, Text(words), regrets], slides)


def pooling(found: Pooling) -> Section:
    return Section("Pooling in detail", [*found.tables], [Slide(grid.caption, shown=grid) for grid in found.tables])


def each_option(ranked: Ranking, but: Result) -> Section:
    blocks, slides = list[Block](), list[Slide]()
    for name, own in ranked._options.items():
        if own.cost and own.result.tables is not but.tables:
            said = summary(own.scenario, own.plan)
            picture = map_picture(studies.get(own.scenario.study).draw(own.scenario, own.plan), name, said)
            blocks += [Heading(name), Text(said), picture]
            slides.append(Slide(name, [said], picture))
    return Section("The other options", blocks, slides)


def lettered(sections: Sequence[Section]) -> list[Section]:
    return [
        replace(section, title=f"Appendix {letter}: {section.title}", is_appendix=True)
        for letter, section in zip(ascii_uppercase, (own for own in sections if own.blocks), strict=False)
    ]
