"""Lines written as WKT or WKB, or held as shapely's own objects."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from kmva_tui.network.reading.tables.records import Records
from kmva_tui.network.shapes import Points

_COLUMNS = ("geometry", "wkt", "geom", "thegeom", "shape", "wktgeom", "geometrywkt")
_LINE_KINDS = (1, 2)  # shapely's numbers for a line and a ring


def take_wkt(arcs: Records) -> list[list[Points]] | None:
    """The parts of each row's line, if a column holds lines."""
    column = arcs.find(_COLUMNS)
    if column is None or not any("linestring" in cell[:40].lower() for cell in arcs.sample(column)):
        return None
    import shapely

    texts = [cell.rpartition(";")[2] or None for cell in arcs.take(column)]  # PostGIS puts SRID=4326; first
    with warnings.catch_warnings(action="ignore"):
        return parts_of(shapely.from_wkt(texts, on_invalid="ignore"))


def parts_of(geometries: Sequence[Any]) -> list[list[Points]]:
    """Whatever isn't a line with sound coordinates is left out."""
    import shapely

    parts, rows = shapely.get_parts(geometries, return_index=True)
    points, owners = shapely.get_coordinates(parts, return_index=True)
    sizes = np.bincount(owners, minlength=len(parts))
    faults = np.bincount(owners, ~(abs(points) < 1e15).all(axis=1), len(parts))
    is_line = np.isin(shapely.get_type_id(parts), _LINE_KINDS) & (sizes > 1) & (faults == 0)
    found: list[list[Points]] = [[] for _ in geometries]
    ends = np.cumsum(sizes)
    for row, start, end in zip(*(each[is_line].tolist() for each in (rows, ends - sizes, ends)), strict=True):
        found[row].append(points[start:end])
    return found
