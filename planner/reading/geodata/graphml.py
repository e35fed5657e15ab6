"""GraphML: its nodes, and its edges."""

from collections.abc import Callable
from xml.etree.ElementTree import Element

from planner.core.scenario.faults import Fault, InputError
from planner.core.scenario.tables import Row
from planner.reading.files.contents import Content, Features
from planner.reading.files.text import parse_xml
from planner.reading.tables.headers import usual_for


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
