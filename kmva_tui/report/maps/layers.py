"""Features for a GIS: GeoJSON in degrees, and a GeoPackage in the network's own coordinates."""

import warnings
from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np

from kmva_tui.errors import InputError
from kmva_tui.network.model import Network
from kmva_tui.network.shapes import Points
from kmva_tui.report.maps.features import Feature, Kind
from kmva_tui.report.maps.geometry import Geometry
from kmva_tui.text import storable

DEGREES = "EPSG:4326"
_LAYERS: dict[Kind, str] = {
    "closure": "closures",
    "defended": "defended",
    "route before": "routes",
    "route after": "routes",
    "more trips": "moved_trips",
    "fewer trips": "moved_trips",
    "cut off": "cut_off",
    "harm": "ranking",
    "cut": "cuts",
}


class Source(NamedTuple):
    network: Network
    features: Iterable[Feature]
    properties: dict[str, Any]
    """For all of them."""


class _Row(NamedTuple):
    feature: Feature
    points: Points
    properties: dict[str, Any]


def feature_collection(sources: list[Source]) -> dict[str, Any]:
    features = [
        {"type": "Feature", "geometry": _as_geojson(row), "properties": row.properties}
        for source in sources
        for row in _rows(source, in_degrees=True)
    ]
    return {"type": "FeatureCollection", "features": features}


def geopackage(sources: list[Source]) -> bytes:
    """A layer for each kind of thing. Networks in different systems are all turned into degrees."""
    systems = {_system(source.network) for source in sources}
    layers: dict[tuple[str, bool], list[_Row]] = {}
    for row in (row for source in sources for row in _rows(source, in_degrees=len(systems) > 1)):
        layers.setdefault((_LAYERS[row.feature.kind], row.feature.node is not None), []).append(row)
    system = DEGREES if len(systems) > 1 else systems.pop()
    from pyogrio.errors import DataLayerError, DataSourceError

    try:
        with TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
            path = Path(folder, "layers.gpkg")
            for (name, of_points), rows in (layers or {("closures", False): []}).items():
                title = f"{name}_nodes" if of_points and (name, False) in layers else name
                _write_layer(path, title, "Point" if of_points else "LineString", system, rows)
            return path.read_bytes()
    except (OSError, DataLayerError, DataSourceError, RuntimeError) as error:
        raise InputError(
            f"Can't put the GeoPackage together in the folder for temporary files: {error}"
        ) from None


def _rows(source: Source, *, in_degrees: bool) -> list[_Row]:
    network = source.network
    if network.coordinates is None or (in_degrees and not network.frame.is_on_earth):
        needed = "longitudes and latitudes" if in_degrees else "coordinates"
        other = "a page" if network.coordinates is None else "a GeoPackage"
        raise InputError(f"This needs {needed}, and {network.name} has none. Export CSV, JSON or {other}.")
    geometry = Geometry.of(network, network.coordinates)
    geometry = geometry.moved(network.frame.degrees) if in_degrees else geometry
    return [
        _Row(each, geometry.points(each), source.properties | {"kind": each.kind} | each.properties)
        for each in source.features
    ]


def _as_geojson(row: _Row) -> dict[str, Any] | None:
    if len(points := row.points.tolist()) > 1:
        return {"type": "LineString", "coordinates": points}
    return {"type": "Point", "coordinates": points[0]} if points else None


def _system(network: Network) -> str | None:
    return DEGREES if network.geographic else network.projection if network.frame.is_on_earth else None


def _write_layer(path: Path, name: str, shape: str, system: str | None, rows: list[_Row]) -> None:
    import shapely
    from pyogrio import raw

    def drawn(points: Points) -> Any:
        if shape == "Point":
            return shapely.Point(points[0]) if len(points) else None
        return shapely.LineString(points) if len(points) > 1 else None

    titles = list(dict.fromkeys(title for row in rows for title in row.properties))
    cells = {title: [row.properties.get(title) for row in rows] for title in titles}
    cells = {title: values for title, values in cells.items() if any(each is not None for each in values)}
    geometries = shapely.to_wkb(np.array([drawn(row.points) for row in rows], object))
    columns = list(map(_column, cells.values()))
    raw.write(
        path, geometries, columns, list(cells), layer=name, driver="GPKG", geometry_type=shape, crs=system
    )


def _column(values: list[Any]) -> Any:
    if all(isinstance(each, int | float) for each in values):
        return np.array(values)
    if all(isinstance(each, int | float | None) for each in values):
        return np.array(values, float)
    texts = (", ".join(map(str, each)) if isinstance(each, list) else each for each in values)
    return np.array([None if each is None else storable(str(each)) for each in texts], object)
