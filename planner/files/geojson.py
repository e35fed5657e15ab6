"""GeoJSON tables: a row for each feature."""

from typing import Any

from planner.core.faults import Fault, InputError
from planner.core.tables import Row, Table
from planner.files.headers import ColumnMap, our_names


def named_crs(content: dict[str, Any]) -> Any:
    """The crs that files from before RFC 7946, and GDAL's still, may name."""
    member = content.get("crs")
    properties = member.get("properties") if isinstance(member, dict) else None
    return properties.get("name") if isinstance(properties, dict) else None


def read_features(content: dict[str, Any], table: Table, columns: ColumnMap) -> list[Row]:
    if content.get("type") == "FeatureCollection":
        features = content.get("features")
    else:
        features = [content if content.get("type") == "Feature" else {"geometry": content}]
    if "type" not in content or not isinstance(features, list) or not all(map(_is_feature, features)):
        raise InputError(Fault("the file is not GeoJSON", "Give a FeatureCollection, or a list of rows"))
    properties = [feature.get("properties") or {} for feature in features]
    names = our_names(table, dict.fromkeys(key for members in properties for key in members), columns)
    rows, faults = [], []
    for index, (feature, members) in enumerate(zip(features, properties, strict=True)):
        row = {name: value for key, value in members.items() for name in names[key]}
        if table.column("id") and "id" not in row and "id" in feature:
            row["id"] = feature["id"]
        geometry = feature.get("geometry") or {}
        point = geometry.get("coordinates") if geometry.get("type") == "Point" else None
        if table.column("x") and isinstance(point, list) and len(point) >= 2:
            row |= {"x": point[0], "y": point[1]}
        elif geometry and table.column("geometry"):
            row["geometry"] = geometry
        elif geometry and table.column("x") and not {"x", "y"} <= row.keys():
            faults.append(table.fault(index, row, f"its geometry is a {geometry.get('type')}", "Give a Point"))
        rows.append(row)
    if faults:
        raise InputError(faults)
    return rows


def _is_feature(feature: Any) -> bool:
    return isinstance(feature, dict) and all(
        isinstance(feature.get(key) or {}, dict) for key in ("properties", "geometry")
    )
