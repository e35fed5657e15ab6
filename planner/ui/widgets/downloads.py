"""Download buttons. A file is built when its button is pressed."""

import mimetypes
from collections.abc import Callable
from functools import partial

import streamlit as st

from planner.core.words import file_stem
from planner.ui.widgets.text import plain

_GROUPS = {
    "Report": {"report.pdf": "PDF", "report.docx": "Word", "slides.pptx": "Slides", "report.html": "Web page"},
    "Map, A4": {"map.png": "PNG", "map.svg": "SVG", "map.pdf": "PDF", "map.html": "Interactive"},
    "Map, for a slide": {"map-slide.png": "PNG", "map-slide.svg": "SVG", "map-slide.pdf": "PDF"},
    "Tables": {
        "plan.xlsx": "Workbook",
        "business-case.xlsx": "Business case",
        "comparison.xlsx": "Workbook",
        "sweep.xlsx": "Workbook",
        "tables.zip": "CSV files",
        "flows.omx": "OMX",
    },
    "GIS": {"plan.geojson": "GeoJSON", "plan.gpkg": "GeoPackage"},
    "To share or reproduce": {
        "scenario.json": "Scenario",
        "scenario.zip": "Scenario",
        "result.json": "Result",
        "all.zip": "Everything",
    },
}


def download_buttons(files: dict[str, Callable[[], bytes]], name: str, key: str) -> None:
    from planner.exports import catalogue  # Its libraries would add a second to the first page.

    tables = {path: make for path, make in files.items() if path.startswith("tables/")}
    zips = {"tables.zip": tables, "all.zip": files if len(files) > 1 else {}}
    offered = files | {path: partial(catalogue.zipped, inside) for path, inside in zips.items() if inside}
    feeds = {
        path: plain(path.removesuffix(".zip").partition("-")[2]) or "GTFS feed"
        for path in files
        if path.startswith("gtfs")
    }
    for title, labels in ({"The shifted timetable": feeds} | _GROUPS).items():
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
