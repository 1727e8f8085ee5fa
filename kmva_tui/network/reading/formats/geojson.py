"""GeoJSON lines."""

from typing import Any

import numpy as np

from kmva_tui.network.reading.inputs import InputFile
from kmva_tui.network.reading.json_text import as_attributes, load
from kmva_tui.network.reading.lines.layers import raw_from_lines
from kmva_tui.network.reading.lines.parts import Parts
from kmva_tui.network.reading.raw_network import RawNetwork
from kmva_tui.network.reading.tables.records import Records
from kmva_tui.text import count


def read(file: InputFile) -> RawNetwork:
    return raw_from_features(file, load(file))


def features_of(document: object) -> list[Any]:
    features = document.get("features", [document]) if isinstance(document, dict) else document
    is_geojson = isinstance(features, list) and any(_member(item, "type") == "Feature" for item in features)
    return features if is_geojson and isinstance(features, list) else []


def raw_from_features(file: InputFile, document: object) -> RawNetwork:
    file.unit = "feature"
    features, rows, numbers, geometries = features_of(document), [], [], []
    for number, feature in enumerate(features, 1):
        geometry, properties = _member(feature, "geometry"), _member(feature, "properties")
        kind, coordinates = _member(geometry, "type"), _member(geometry, "coordinates")
        if kind not in ("Point", "MultiPoint", "Polygon", "MultiPolygon"):
            # Some converters of OpenStreetMap data nest its tags.
            nested = as_attributes(_member(properties, "tags"))
            rows.append(as_attributes({"id": _member(feature, "id")}) | nested | as_attributes(properties))
            numbers.append(number)
            geometries.append(_parts([coordinates] if kind == "LineString" else coordinates))
    if not rows:
        raise file.error("no arcs were found: it has no LineString features.")
    if len(rows) < len(features):
        file.details["ignored"] = f"{count(len(features) - len(rows), 'feature')} other than lines"
    raw = raw_from_lines(
        "geojson", Records.of(file, rows, numbers), geometries, _crs(_member(document, "crs"))
    )
    # The Transportation Networks collection publishes its TNTP files in this form too.
    if file.details["ends"] == "init_node → term_node" and "free_flow_time" in raw.arcs.columns:
        raw.weight = "free_flow_time"
    return raw


def _member(item: object, key: str) -> Any:
    return item.get(key) if isinstance(item, dict) else None


def _crs(declared: object) -> str:
    properties = _member(declared, "properties")
    return str(_member(properties, "name") or _member(properties, "code") or declared or "CRS84")


def _parts(coordinates: Any) -> Parts:
    try:
        parts = [np.array([point[:2] for point in part], dtype=np.float64) for part in coordinates]
    except (TypeError, ValueError, KeyError, OverflowError):
        return []
    sound = (
        part.ndim == 2 and len(part) > 1 and part.shape[1] == 2 and (abs(part) < 1e15).all() for part in parts
    )
    return parts if all(sound) else []
