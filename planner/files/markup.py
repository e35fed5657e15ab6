"""KML and GraphML. Links to other files or to the web are never followed."""

import re
from collections.abc import Callable
from typing import Any
from xml.etree.ElementTree import Element

from planner.core.faults import Fault, InputError
from planner.core.geometry import WGS84
from planner.core.tables import Row
from planner.files.contents import Content, Features
from planner.files.headers import usual_for
from planner.files.text import parse_xml


def read_kml(content: bytes, name: str) -> Features:
    rows, geometries = [], []
    for mark in parse_xml(content, name).iter("Placemark"):
        row: Row = {"name": mark.findtext("name")} | ({"feature id": mark.get("id")} if mark.get("id") else {})
        row |= {item.get("name", ""): item.findtext("value") for item in mark.iter("Data")}
        rows.append(row | {item.get("name", ""): item.text for item in mark.iter("SimpleData")})
        try:
            geometries.append(_kml_geometry(mark))
        except ValueError:
            raise InputError(
                Fault(f"placemark {len(rows)} of {name} has coordinates that are not numbers", "Correct them")
            ) from None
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
    for kind, parts in kinds.items():
        if parts:
            return (
                {"type": kind, "coordinates": parts[0]}
                if len(parts) == 1
                else {"type": f"Multi{kind}", "coordinates": parts}
            )
    return None


def graph_layers(content: bytes, name: str) -> dict[str, Callable[[], Content]]:
    root = parse_xml(content, name)
    keys = {key.get("id"): key.get("attr.name") or key.get("id", "") for key in root.iter("key")}

    def data(element: Element) -> Row:
        return {keys.get(item.get("key"), "data"): item.text for item in element.findall("data")}

    crs = next((data(graph).get("crs") for graph in root.iter("graph")), None)
    nodes = [data(node) | {"id": node.get("id")} for node in root.iter("node")]
    if not nodes:
        raise InputError(Fault(f"{name} has no nodes", "Give a GraphML file"))
    axes = [next((key for key in keys.values() if usual_for(key, axis)), axis) for axis in "xy"]
    xy = {node["id"]: [node.get(axis) for axis in axes] for node in nodes}
    edges: dict[object, Row] = {}
    for edge in root.iter("edge"):
        row = data(edge) | {"from": edge.get("source"), "to": edge.get("target")}
        # Roads run both ways, so the way back is the same road.
        twin = (row["to"], row["from"], row.get("minutes"), edge.get("id") if "geometry" in row else None)
        if twin not in edges or row["from"] == row["to"]:
            edges.setdefault((*twin[1::-1], *twin[2:]), row)
    merged, rows = sum(1 for _ in root.iter("edge")) - len(edges), list(edges.values())
    courses = [
        row.pop("geometry", None) or {"type": "LineString", "coordinates": [xy.get(row["from"]), xy.get(row["to"])]}
        for row in rows
    ]
    notes = [f"{merged:,} edges repeat another, or are its way back, and count with it as one."] if merged else []
    return {
        "nodes": lambda: Features(nodes, [None] * len(nodes), crs),
        "edges": lambda: Features(rows, courses, crs, True, notes),
    }
