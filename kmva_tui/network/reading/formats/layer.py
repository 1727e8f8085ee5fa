"""GIS layers of lines, through GDAL: GeoPackage, shapefile and others, and AequilibraE's projects."""

import sqlite3
import warnings
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyogrio
import pyogrio.raw
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from kmva_tui.errors import did_you_mean
from kmva_tui.network.model import Floats
from kmva_tui.network.reading import limits
from kmva_tui.network.reading.datasets import private_copy
from kmva_tui.network.reading.inputs import InputFile, quoted
from kmva_tui.network.reading.lines.layers import raw_from_lines
from kmva_tui.network.reading.lines.wkt import parts_of
from kmva_tui.network.reading.node_tables import NODE_WORDS, add_node_table, node_file, node_names
from kmva_tui.network.reading.nodes import Nodes
from kmva_tui.network.reading.raw_network import RawNetwork
from kmva_tui.network.reading.tables import vocabulary
from kmva_tui.network.reading.tables.records import Records, as_cell, distinct_names, listed
from kmva_tui.text import count

_AEQUILIBRAE = {"link_id", "a_node", "b_node", "direction", "distance", "modes"}
_POINTS_AND_AREAS = (0, 3, 4, 6)  # shapely's numbers


class _Layer(NamedTuple):
    dataset: Path
    name: str
    kind: str


def read(file: InputFile) -> RawNetwork:
    with _layers_of(file) as layers:
        return _raw_network(file, _choose(file, layers), layers)


@contextmanager
def _layers_of(file: InputFile) -> Iterator[list[_Layer]]:
    file.unit = "feature"
    try:
        # GDAL warns of things that don't bear on routes, such as a GeoPackage's version.
        with private_copy(file) as datasets, warnings.catch_warnings(action="ignore"):
            yield [
                _Layer(path, name, kind or "")
                for path in datasets
                for name, kind in pyogrio.list_layers(path)
            ]
    except (DataSourceError, DataLayerError, sqlite3.Error, shapely.errors.ShapelyError):
        raise file.error(
            "it can't be read as a map layer: it is damaged or cut short. Copy it again."
        ) from None
    except UnicodeError:
        raise file.error("its text isn't in the encoding that it declares. Give --encoding.") from None


def _raw_network(file: InputFile, layer: _Layer, layers: list[_Layer]) -> RawNetwork:
    file.details["layer"] = layer.name
    arcs, geometries, crs = _features(file, layer)
    is_line = ~np.isin(shapely.get_type_id(geometries), _POINTS_AND_AREAS)
    if not is_line.any():
        raise file.error(f"no arcs were found: the layer {quoted(layer.name)} has no lines.")
    if not is_line.all():
        file.details["ignored"] = f"{count(int((~is_line).sum()), 'feature')} other than lines"
    is_project = arcs.columns.keys() >= _AEQUILIBRAE
    raw = raw_from_lines("layer", arcs.select(np.flatnonzero(is_line)), parts_of(geometries[is_line]), crs)
    if is_project:
        raw.weight, file.mode_names = "distance", _mode_names(layer)
    if raw.shares is None:
        _add_node_layer(file, raw.ends.nodes, layer, layers, crs)
    return raw


def _add_node_layer(file: InputFile, nodes: Nodes, links: _Layer, layers: list[_Layer], crs: str) -> None:
    """From the same file or zip, or else from a file beside it."""
    points = {
        each.name.lower(): each
        for each in sorted(layers, key=lambda each: each.dataset == links.dataset)
        if "Point" in each.kind
    }
    names = [*node_names(links.name.lower()), *NODE_WORDS]
    names += [name for name in points if not set(vocabulary.words(name)).isdisjoint(NODE_WORDS[:2])]
    if found := next((points[name] for name in names if name in points), None):
        with file.optional(found.name):
            add_node_table(_features(file, found)[0], nodes, crs)
    elif path := node_file(file):
        with file.optional(path.name), _layers_of(other := file.companion(path)) as others:
            for found in others[:1]:
                add_node_table(_features(other, found)[0], nodes, crs)


def _mode_names(layer: _Layer) -> dict[str, list[str]]:
    """A project may give its letters any meaning."""
    with suppress(sqlite3.Error), closing(sqlite3.connect(layer.dataset)) as database:
        return {
            str(code): [str(name)] for code, name in database.execute("SELECT mode_id, mode_name FROM modes")
        }
    return {}


def _choose(file: InputFile, layers: list[_Layer]) -> _Layer:
    if (asked := file.options.layer) is not None:
        for layer in layers:
            if layer.name.casefold() == asked.casefold():
                return layer
        names = [layer.name for layer in layers]
        raise file.error(
            f"there is no layer {quoted(asked)}.{did_you_mean(asked, names)} Its layers are {listed(names)}."
        )
    lines = [layer for layer in layers if "Line" in layer.kind or "Curve" in layer.kind]
    lines = lines or [layer for layer in layers if layer.kind.startswith(("Unknown", "Geometry"))]
    if not layers:
        raise file.error("it holds no layer, so it is empty or cut short.")
    if not lines:
        held = listed(f"{layer.name}: {layer.kind or 'no geometry'}" for layer in layers)
        raise file.error(f"no layer of it holds lines. It has {held}.")
    if len(lines) > 1:
        raise file.error(
            f"the layers {listed(layer.name for layer in lines)} hold lines. Choose with --layer."
        )
    return lines[0]


def _features(file: InputFile, layer: _Layer) -> tuple[Records, Any, str]:
    about = pyogrio.read_info(layer.dataset, layer=layer.name)
    stored = sum(path.stat().st_size for path in layer.dataset.parent.rglob("*"))
    file.most_cells = limits.most_cells(stored)
    file.check_table(about["features"], len(about["fields"]) or 1)
    encoding = file.options.encoding if layer.dataset.suffix == ".shp" else None
    about, ids, geometries, values = pyogrio.raw.read(
        layer.dataset,
        layer=layer.name,
        encoding=encoding,
        force_2d=True,
        return_fids=True,
        datetime_as_string=True,
    )
    if geometries is None:
        raise file.error(f"no arcs were found: the layer {quoted(layer.name)} has no geometry.")
    names = list(about["fields"])
    if layer.dataset.suffix == ".sqlite":
        values = _as_stored(layer, names, ids.tolist()) or values
    columns = dict(zip(distinct_names(names), map(_column, values), strict=True))
    records = Records(file, columns, np.arange(1, len(ids) + 1))
    return records, shapely.from_wkb(geometries, on_invalid="ignore"), about["crs"] or ""


def _as_stored(layer: _Layer, names: list[str], ids: list[int]) -> list[Any] | None:
    """GDAL goes by a column's declared type, and AequilibraE declares its street names as numbers."""
    table, *columns = ('"' + name.replace('"', '""') + '"' for name in (layer.name, *names))
    with closing(sqlite3.connect(layer.dataset)) as database:
        rows = {
            row[0]: row[1:]
            for row in database.execute(f"SELECT {', '.join(['rowid', *columns])} FROM {table}")
        }
    if not ids or not rows.keys() >= set(ids):
        return None
    return [np.array(cells, object) for cells in zip(*map(rows.__getitem__, ids), strict=True)]


def _column(values: Any) -> Sequence[str] | Floats:
    if values.dtype.kind == "f":
        return np.asarray(values, np.float64)
    return [as_cell(value) if not isinstance(value, bytes) else "" for value in values.tolist()]
