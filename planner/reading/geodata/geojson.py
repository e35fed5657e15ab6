"""GeoJSON, and JSON lists of rows."""

from typing import Any

from planner.core.geometry import WGS84
from planner.core.scenario.faults import Fault, InputError
from planner.reading.files.contents import Features


def read_geojson(content: Any) -> Features:
    if isinstance(content, list) and all(isinstance(row, dict) for row in content):
        return Features(content, [None] * len(content))
    kind = content.get("type") if isinstance(content, dict) else None
    if kind == "FeatureCollection":
        features = content.get("features")
    else:
        features = [content if kind == "Feature" else {"geometry": content}]
    # What is no feature has no geometry, and is left out as such.
    if kind and isinstance(features, list) and any(map(_is_feature, features)):
        features = [feature if _is_feature(feature) else {} for feature in features]
    if not kind or not isinstance(features, list) or not all(map(_is_feature, features)):
        raise InputError(Fault("the file is not GeoJSON", "Give a FeatureCollection, or a list of rows"))
    rows = [feature.get("properties") or {} for feature in features]
    if not any("id" in row for row in rows):
        rows = [
            row | {"feature id": item["id"]} if "id" in item else row for row, item in zip(rows, features, strict=True)
        ]
    return Features(rows, [feature.get("geometry") or None for feature in features], _named_crs(content) or WGS84)


def _named_crs(content: dict[str, Any]) -> Any:
    """The crs that files from before RFC 7946, and GDAL's still, may name."""
    member = content.get("crs")
    properties = member.get("properties") if isinstance(member, dict) else None
    return properties.get("name") if isinstance(properties, dict) else None


def _is_feature(feature: Any) -> bool:
    return isinstance(feature, dict) and all(
        isinstance(feature.get(key) or {}, dict) for key in ("properties", "geometry")
    )
