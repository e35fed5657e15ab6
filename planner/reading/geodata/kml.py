"""KML. Links to other files or to the web are never followed."""

import re
from typing import Any
from xml.etree.ElementTree import Element

from planner.core.geometry import WGS84
from planner.core.scenario.faults import Fault, InputError
from planner.core.scenario.tables import Row
from planner.reading.files.contents import Features
from planner.reading.files.text import parse_xml


def read_kml(content: bytes, name: str) -> Features:
    rows, geometries = [], []
    for mark in parse_xml(content, name).iter("Placemark"):
        row: Row = {"name": mark.findtext("name")} | ({"feature id": mark.get("id")} if mark.get("id") else {})
        row |= {item.get("name", ""): item.findtext("value") for item in mark.iter("Data")}
        rows.append(row | {item.get("name", ""): item.text for item in mark.iter("SimpleData")})
        try:
            geometries.append(_kml_geometry(mark))
        except ValueError:
            geometries.append(None)
    if not rows:
        raise InputError(
            Fault(f"{name} has no placemarks of its own", "Save the places themselves, not a link to them")
        )
    return Features(rows, geometries, WGS84)


def _kml_geometry(mark: Element) -> Any:
    def points(element: Element) -> list[list[float]]:
        text = re.sub(r"\s*,\s*", ",", element.findtext("coordinates") or "")
        return [[float(number) for number in point.split(",")[:2]] for point in text.split()]

    polygons = [[points(ring) for ring in polygon.iter("LinearRing")] for polygon in mark.iter("Polygon")]
    lines = [points(line) for line in mark.iter("LineString")]
    spots = [point for spot in mark.iter("Point") for point in points(spot)]
    kinds: dict[str, list[Any]] = {"LineString": lines, "Polygon": polygons, "Point": spots}
    found = [{"type": kind, "coordinates": part} for kind, parts in kinds.items() for part in parts]
    return {"type": "GeometryCollection", "geometries": found} if len(found) > 1 else next(iter(found), None)
