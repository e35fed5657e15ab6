"""Download buttons. A file is built when its button is pressed."""

import mimetypes
from collections.abc import Callable
from functools import partial

import streamlit as st

from planner.core.words import file_stem
from planner.files.scenarios import ending_of, scenario_file
from planner.ui.desk import Desk
from planner.workspace import curves

_GROUPS = {
    "The shifted timetable": {"gtfs.zip": "GTFS feed"},
    "Report": {"report.pdf": "PDF", "report.html": "Web page"},
    "Map, A4": {"map.png": "PNG", "map.svg": "SVG", "map.pdf": "PDF", "map.html": "Interactive"},
    "Map, for a slide": {"map-slide.png": "PNG", "map-slide.svg": "SVG", "map-slide.pdf": "PDF"},
    "Tables": {
        "plan.xlsx": "Workbook",
        "comparison.xlsx": "Workbook",
        "sweep.xlsx": "Workbook",
        "tables.zip": "CSV files",
    },
    "GIS": {"plan.geojson": "GeoJSON", "plan.gpkg": "GeoPackage"},
    "To share or reproduce": {
        "scenario.json": "Scenario",
        "scenario.zip": "Scenario",
        "result.json": "Result",
        "all.zip": "Everything",
    },
}


def downloads(files: dict[str, Callable[[], bytes]], name: str, key: str) -> None:
    from planner.workspace import exports  # Its libraries would add a second to the first page.

    tables = {path: make for path, make in files.items() if path.startswith("tables/")}
    zips = {"tables.zip": tables, "all.zip": files if len(files) > 1 else {}}
    offered = files | {path: partial(exports.zipped, inside) for path, inside in zips.items() if inside}
    for title, labels in _GROUPS.items():
        if paths := [path for path in labels if path in offered]:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(title, width=170)
                for path in paths:
                    file = (f"{file_stem(name)}-{path}", mimetypes.guess_type(path)[0] or "application/octet-stream")
                    st.download_button(
                        labels[path],
                        offered[path],
                        *file,
                        f"{key}-{path}",
                        on_click="ignore",
                        icon=":material/download:",
                    )


def view(desk: Desk) -> None:
    from planner.workspace import exports

    scenario, result = desk.answer
    if result is None or desk.shown is None:
        downloads(
            {f"scenario{ending_of(scenario.study)}": partial(scenario_file, desk.scenario)},
            desk.scenario.name,
            "export",
        )
        return
    if not desk.is_current:
        st.info("These are of the answer on show, from before your change. Solve first to export the new one.")
    batch = desk.batches.get("curve", (None, None))[1]
    has_curve = batch and batch.is_over and desk.batches["curve"][0] == curves.key(scenario, desk.budgets, desk.options)
    charts = curves.charts(scenario, result, batch.points, desk.budgets) if batch and has_curve else []
    downloads(exports.of_plan(scenario, result, desk.shown.task.complete_options, charts), scenario.name, "export")
    if desk.study.budget_curve and not has_curve:
        st.caption("Once Trade-offs has drawn the budget curve, the report has it too.")
