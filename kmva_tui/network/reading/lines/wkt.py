"""Lines written as WKT or WKB, or held as shapely's own objects."""

import re
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from kmva_tui.network.reading.tables.records import Records
from kmva_tui.network.shapes import Points

_COLUMNS = ("geometry", "wkt", "geom", "thegeom", "shape", "wktgeom", "geometrywkt")
_LINE = re.compile(r"(?i)(srid=(?P<code>\d{1,9});)?.{0,20}linestring|(?P<binary>010[25]0000[0-9a-f]{70})")
_LINE_KINDS = (1, 2)  # shapely's numbers for a line and a ring


def take_wkt(arcs: Records) -> tuple[list[list[Points]], str] | None:
    """If a column holds lines: the parts of each row's, and the coordinate system that PostGIS puts first."""
    column = arcs.find(_COLUMNS)
    if column is None or not (found := next(filter(None, map(_LINE.match, arcs.sample(column))), None)):
        return None
    import shapely

    texts = [cell.rpartition(";")[2] or None for cell in arcs.take(column)]
    with warnings.catch_warnings(action="ignore"):
        lines = (shapely.from_wkb if found["binary"] else shapely.from_wkt)(texts, on_invalid="ignore")
    code = found["code"] or shapely.get_srid(lines).max()
    return parts_of(lines), f"EPSG:{code}" if int(code) > 0 else ""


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
