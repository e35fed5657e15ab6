"""Every file that can be made of a result. Each is built only when it is asked for."""

import io
import json
import zipfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any

from planner import studies
from planner.analysis import overlaying
from planner.analysis.appraisal import appraisal as appraising
from planner.analysis.appraisal import showing
from planner.analysis.appraisal.appraisal import Appraisal
from planner.analysis.certainty import caption, of_forecast_and_search
from planner.analysis.comparison import Comparison
from planner.analysis.headline import with_cautions
from planner.analysis.options import ranking
from planner.analysis.options import showing as of_ranking
from planner.analysis.options.option import OPTIMISED, Option
from planner.analysis.options.ranking import Ranking
from planner.analysis.places.gains import Gains
from planner.analysis.pooling import Pooling
from planner.analysis.trends import Swept
from planner.core.forecast.schema import is_forecast
from planner.core.scenario.faults import InputError
from planner.core.scenario.scenario import Scenario
from planner.core.scenario.settings import in_play
from planner.core.scenario.tables import Row, Tables
from planner.core.showing.charts import Chart
from planner.core.showing.document import Cover, Document
from planner.core.showing.layers import MapView
from planner.core.solving import solver
from planner.core.solving.result import Result
from planner.core.solving.run import Options
from planner.core.words import file_stem, listing, with_unit
from planner.exports import gis_layers, report_docx, report_html, report_pdf, short_reports, slides
from planner.exports.business_case import business_case, sheets_of_tables
from planner.exports.omx import omx_file
from planner.exports.planned_feed import feed_file
from planner.exports.report import Report
from planner.exports.shifted_feed import shifted_feeds
from planner.exports.spreadsheets import Sheet, csv_file, workbook
from planner.maps import sheet
from planner.reading.scenario_file import ending_of, scenario_file

Files = dict[str, Callable[[], bytes]]
_OF_EACH_OPTION = ("map.png", "plan.geojson", "plan.xlsx", "business-case.xlsx", "scenario.json", "result.json")


def json_file(content: Any) -> bytes:
    return json.dumps(content, ensure_ascii=False, indent=1, allow_nan=False).encode()


def map_files(view: Callable[[], MapView], title: str, subtitle: str, stem: str = "map") -> Files:
    laid_out = cache(lambda paper: sheet.PrintedMap(view().naming(subtitle), title, subtitle, paper))

    def printed(paper: sheet.Paper, kind: str) -> bytes:
        return laid_out(paper).file(kind)

    def page() -> bytes:
        from planner.maps import interactive  # folium takes a second to load.

        return interactive.page(view(), title, subtitle)

    papers = {stem: sheet.A4, f"{stem}-slide": sheet.SLIDE}
    files: Files = {
        f"{name}.{kind}": partial(printed, paper, kind)
        for name, paper in papers.items()
        for kind in ("png", "svg", "pdf")
    }
    return files | {f"{stem}.html": page}


def _report_files(document: Callable[[], Document], cover: Cover | None) -> Files:
    made = cache(lambda: replace(document(), cover=cover or Cover()))
    writers = {"report.pdf": report_pdf, "report.html": report_html, "report.docx": report_docx, "slides.pptx": slides}
    return {name: partial(lambda write: write(made()), writer.write) for name, writer in writers.items()}


def _to_reproduce(scenario: Scenario, result: Result) -> Files:
    return {
        f"scenario{ending_of(scenario.study)}": lambda: scenario_file(scenario),
        "result.json": lambda: json_file(result.to_dict()),
    }


def _sheets(scenario: Scenario, result: Result, tables: Tables, titled: bool) -> list[Sheet]:
    study, money = studies.get(scenario.study), scenario.settings["money_unit"]
    answer, how_sure = with_cautions(scenario, result), of_forecast_and_search(result, scenario).removesuffix(".")
    facts = {"Scenario": scenario.name, "Answer": answer, "How sure": how_sure}
    indicators: list[list[Any]] = [[title, value, "", ""] for title, value in facts.items()]
    indicators += [["Objective", result.objective, "", "objective"], ["Bound", result.bound, "", "bound"]]
    indicators += [
        [column.title, result.indicators.get(column.name), column.unit.replace("money", money), column.name]
        for column in study.indicators_for(scenario)
    ]
    settings = [
        [info.title, scenario.settings[name], info.unit.replace("money", money), name]
        for name, info in in_play(study.schema.settings, scenario.settings).items()
    ]
    return [
        Sheet("indicators", ["Indicator", "Value", "Unit", "Name"], indicators),
        Sheet("settings", ["Setting", "Value", "Unit", "Name"], settings),
        *(
            Sheet(
                table.name,
                [with_unit(column.title if titled else column.name, column.unit, money) for column in table.columns],
                [[row.get(column.name) for column in table.columns] for row in tables.get(table.name, [])],
            )
            for table in study.result_tables_for(scenario)
        ),
    ]


def _sheet_of(name: str, rows: Sequence[Row]) -> Sheet:
    return Sheet(name, list(rows[0]) if rows else [], [list(row.values()) for row in rows])


def _has_a_case(scenario: Scenario, result: Result) -> bool:
    try:
        appraising.check(scenario)
    except InputError:
        return False
    return result.has_plan


def of_plan(
    scenario: Scenario,
    result: Result,
    options: Options,
    charts: Sequence[Chart] = (),
    appraisal: Appraisal | None = None,
    cover: Cover | None = None,
    trains: tuple[Scenario, Result] | None = None,
    ranked: Ranking | None = None,
    pooling: Pooling | None = None,
) -> Files:
    """`charts` are of other plans, such as the budget curve. Without an `appraisal` or a ranking, it makes its own."""
    has_a_case, study = _has_a_case(scenario, result), studies.get(scenario.study)
    case = cache(lambda: appraisal or appraising.appraise(scenario, result.tables, keeps_the_rules=False))
    view = cache(lambda: study.draw(scenario, result if result.has_plan else None))
    gains = cache(lambda: Gains.of(scenario, result, view()) if has_a_case else None)

    def document() -> Document:
        own = ranked or (ranking.around(scenario, result) if study.schemes and result.has_plan else None)
        parts = charts, case() if has_a_case else None, gains(), own, trains, pooling
        return Report(scenario, result, view(), options, *parts, shows_each_option=bool(ranked)).document()

    files = _report_files(document, cover)
    files |= {"business-case.xlsx": lambda: business_case(case())} if has_a_case else {}
    if result.has_plan:
        files |= map_files(view, scenario.name, caption(scenario, result))
        is_located = any(table.column("x") and scenario.tables.get(table.name) for table in study.schema.tables)
        if scenario._feed or (is_located and scenario.crs != "plane"):
            files |= {
                "plan.geojson": lambda: gis_layers.geojson(view()),
                "plan.gpkg": lambda: gis_layers.geopackage(view()),
            }
        if (feed := scenario._feed) and (trip_shifts := study.trip_shifts):
            files |= shifted_feeds(feed, partial(trip_shifts, scenario, result))
            if rows := scenario.tables.get("own_shifts"):
                own = shifted_feeds(feed, partial(trip_shifts, scenario, replace(result, tables={"shifts": rows})))
                files |= {f"own-shifts-{name}": make for name, make in own.items()}
        if (tables_of := study.feed) and scenario.crs != "plane":
            files["trains-gtfs.zip"] = lambda: feed_file(tables_of(scenario, result))
        whole = cache(lambda: solver.with_whole_tables(study, scenario, result))
        if result.tables.get("flows") and is_forecast(scenario):
            files["flows.omx"] = lambda: omx_file(whole()["flows"])
        if has_a_case:
            files["tables/shares.csv"] = lambda: csv_file(_sheet_of("shares", got.shares if (got := gains()) else []))
        files["plan.xlsx"] = lambda: workbook(_sheets(scenario, result, whole(), titled=True))
        sheets = cache(lambda: {item.name: item for item in _sheets(scenario, result, whole(), titled=False)})
        for name in ("indicators", "settings", *(table.name for table in study.result_tables_for(scenario))):
            files[f"tables/{name}.csv"] = partial(lambda own: csv_file(sheets()[own]), name)
    return files | _to_reproduce(scenario, result)


def of_appraisal(appraisal: Appraisal, result: Result, options: Options, cover: Cover | None = None) -> Files:
    files = of_plan(scenario := appraisal._case.scenario, result, options, appraisal=appraisal, cover=cover)
    files |= {f"tables/{sheet.name}.csv": partial(csv_file, sheet) for sheet in sheets_of_tables(appraisal)}
    if futures := appraisal._futures:
        files |= map_files(lambda: showing.map_of(futures), scenario.name, futures.sentence, "futures-map")
    return files | {"appraisal.json": lambda: json_file(appraisal.to_dict())}


def of_option(option: Option, options: Options, **more: Any) -> Files:
    """Its result file is the scorer's own, which says if it breaks a rule."""
    return of_plan(option.scenario, option.plan, options, **more) | _to_reproduce(option.scenario, option.result)


def of_options(ranked: Ranking, options: Options, charts: Sequence[Chart] = (), cover: Cover | None = None) -> Files:
    """The report is on the best option that builds something. Each option has a folder with its main files."""
    sheets = [_sheet_of(name, rows) for name, rows in ranked.tables.items() if rows]
    best = max(
        ranked._options.values(),
        key=lambda own: (
            bool(own.cost),
            not own.broken_rules,
            own.name == ranked.preferred,
            own.name == OPTIMISED,
            own.worth,
        ),
    )
    reports = of_option(best, options, charts=charts or [of_ranking.chart(ranked)], cover=cover, ranked=ranked)
    files = {name: make for name, make in reports.items() if name.startswith(("report.", "slides."))}
    files |= {"options.xlsx": lambda: workbook(sheets), "options.json": lambda: json_file(ranked.to_dict())}
    files |= {f"tables/{sheet.name}.csv": partial(csv_file, sheet) for sheet in sheets}
    for rank, option in enumerate(ranked._options.values(), 1):
        own, folder = of_option(option, options), f"options/{rank}-{file_stem(option.name)}"
        files |= {f"{folder}/{name}": own[name] for name in _OF_EACH_OPTION if name in own and option.cost}
    return files


def place_files(gains: Gains, place: int, minutes: float, cover: Cover | None = None) -> Files:
    page = cache(
        lambda: replace(short_reports.of_place(gains, place, minutes), cover=replace(cover or Cover(), title=""))
    )
    writers = {"pdf": report_pdf, "docx": report_docx, "html": report_html}
    stem = gains.file_stem(place)
    return {f"{stem}.{kind}": partial(lambda own: own.write(page()), writer) for kind, writer in writers.items()}


def of_place(scenario: Scenario, result: Result, place: str, cover: Cover | None = None) -> Files:
    gains = Gains.of(scenario, result)
    return place_files(gains, gains.find(place), gains.usual_minutes, cover)


def of_comparison(compared: Comparison, cover: Cover | None = None) -> Files:
    files = _report_files(lambda: short_reports.of_comparison(compared), cover)
    if view := compared.map_of_differences:
        files |= map_files(lambda: view, "Where the plans differ", ". ".join(compared.titles))
    grids = {"indicators": compared.indicators, "settings": compared.settings, "works": compared.works_that_differ}
    files["comparison.xlsx"] = lambda: workbook(
        [Sheet(name, ["", *compared.titles], grid.rows) for name, grid in grids.items()]
    )
    for letter, plan in zip(compared.letters, compared.plans, strict=True):
        files |= {f"{letter}/{name}": make for name, make in _to_reproduce(*plan).items()}
    return files


def of_sweep(swept: Swept) -> Files:
    indicators, money = swept.indicators, swept.money_unit
    header = [with_unit(f"set {info.name}", info.unit, money) for info in swept.settings]
    header += [with_unit(column.name, column.unit, money) for column in indicators]
    rows = [
        [
            *map(scenario.settings.get, swept.varied),
            *(result.indicators.get(column.name) for column in indicators),
            *(result.status, result.objective, result.bound),
        ]
        for scenario, result in swept.points
    ]
    points = Sheet("points", [*header, "status", "objective", "bound"], rows)

    def chosen() -> Sheet:
        laid = swept.overlay
        return Sheet(
            "chosen", ["name", "points", "share"], [[p.name, len(p.features), laid.share(p)] for p in laid.parts]
        )

    def view() -> MapView:
        return overlaying.map_of_safe_bets(swept.overlay)

    over = (
        "The map shows how often each part is chosen as these settings change: "
        f"{listing(info.title.lower() for info in swept.settings)}."
    )
    return map_files(view, f"{swept.points[0][0].name}: the safe bets", over) | {
        "sweep.xlsx": lambda: workbook([points, chosen()]),
        "tables/points.csv": lambda: csv_file(points),
        "tables/chosen.csv": lambda: csv_file(chosen()),
        "results.json": lambda: json_file([result.to_dict() for _, result in swept.points]),
    }


def zipped(files: Mapping[str, Callable[[], bytes]]) -> bytes:
    with zipfile.ZipFile(archive := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as folder:
        for name, make in files.items():
            folder.writestr(name, make())
    return archive.getvalue()
