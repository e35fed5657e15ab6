"""Gives rows their line, area or point, and leaves out the features that have none to use."""

from contextlib import suppress
from typing import Any

import numpy as np
import shapely

from planner.core.scenario import cells
from planner.core.scenario.faults import Fault, InputError
from planner.core.scenario.tables import Column, Row, Table
from planner.core.words import count, listing
from planner.reading.files import limits
from planner.reading.files.contents import Reading

SHAPES_OF = {"line": ["linestring"], "area": ["polygon"], "shape": ["linestring", "polygon"]}
_OF_A_COLLECTION = ("linestring", "polygon", "point")


def _kinds_of(geometry: Any) -> set[str]:
    kind = (
        geometry.get("type") if isinstance(geometry, dict) else str(geometry or "").partition("(")[0].partition(" ")[0]
    )
    if (kind := str(kind).lower().removeprefix("multi")) != "geometrycollection":
        return {kind} & set(_OF_A_COLLECTION)
    with suppress(ValueError):
        return {shape.geom_type.lower() for shape in cells.single_shapes(geometry)}
    return set()


def kind_of(geometry: Any) -> str:
    """Blank for none."""
    kinds = _kinds_of(geometry)
    return next((kind for kind in _OF_A_COLLECTION if kind in kinds), "")


def _cells_of(geometry: Any, own: Column | None) -> Row:
    """Empty if it cannot be used."""
    with suppress(ValueError):
        if own:
            shape = own.read(geometry)
            is_a_spot = shape["type"] == "LineString" and all(
                xy == shape["coordinates"][0] for xy in shape["coordinates"]
            )
            return {} if is_a_spot else {"geometry": shape}
        shapes = [shape for shape in cells.single_shapes(geometry) if shape.geom_type != "LineString"]
        if np.isfinite(shapely.get_coordinates(shapes)).all():  # GEOS would put it at 0, 0.
            with suppress(shapely.errors.ShapelyError):
                point = max(shapes, key=lambda shape: shape.area).representative_point()
                return {"x": point.x, "y": point.y}
    return {}


def add_geometries(reading: Reading, geometries: list[Any], table: Table) -> None:
    own, kinds = table.column("geometry"), list(map(_kinds_of, geometries))
    wanted = set(SHAPES_OF[own.kind]) if own else {"point", "polygon"}
    every_kind = set[str]().union(*kinds)
    if own and table.column("x") and not wanted & every_kind:
        own, wanted = None, {"point"}
    if not every_kind or not (own or table.column("x")):
        return
    if not wanted & every_kind:
        problem = f"its geometry is a {min(every_kind)}, where a {min(wanted)} is needed"
        raise InputError(Fault(problem, "Choose another file or layer"))
    if others := [min(kind) for kind in kinds if kind and not kind & wanted]:
        shaped = count(len(others), "feature is", "features are")
        reading.notes.append(f"{shaped} of another shape ({others[0]}), and left out.")
    if not own and "polygon" in every_kind:
        reading.notes.append("Each polygon stands for a point inside it.")
    rows, reading.rows, lost = reading.rows, [], []
    for number, (row, geometry, kind) in enumerate(zip(rows, geometries, kinds, strict=True), 1):
        if kind and not kind & wanted:
            continue
        row.pop("geometry", None)
        found = _cells_of(geometry, own) if kind else {}
        if found or not any(cells.is_blank(row.get(name)) for name in (("from", "to") if own else "xy")):
            reading.rows.append(row | found)
        else:
            label = row.get("name") or row.get("id")
            lost.append(f"{number} ({label})" if label else str(number))
    if lost:
        which = f"no geometry, or one that is empty or broken: number {listing(lost, most=5)}"
        limits.check_losses(len(lost), len(lost) + len(reading.rows), "feature", f"they have {which}")
        reading.notes.append(f"{count(len(lost), 'feature is', 'features are')} left out for having {which}.")
