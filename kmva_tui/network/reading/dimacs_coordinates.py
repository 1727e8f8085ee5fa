"""The `.co` file that gives the coordinates of a DIMACS network."""

import warnings
from contextlib import suppress
from io import BytesIO

import numpy as np

from kmva_tui.network.geodesy import Frame, look_like_degrees
from kmva_tui.network.model import NumberedIds
from kmva_tui.network.reading.inputs import InputFile, plain_name
from kmva_tui.network.reading.nodes import Nodes


def add_coordinates(file: InputFile, nodes: Nodes) -> None:
    stem = plain_name(file.path).rpartition(".")[0]
    # The challenge's travel-time graphs share the coordinates of its distance graphs.
    if path := file.beside(f"{stem}.co", f"{stem.replace('-t.', '-d.')}.co"):
        with file.optional(path.name):
            _read_coordinates(file.companion(path), nodes)


def _read_coordinates(file: InputFile, nodes: Nodes) -> None:
    assert isinstance(nodes.ids, NumberedIds)
    rows = None
    with suppress(ValueError, Warning), warnings.catch_warnings(action="error"):
        lines = (line for line in BytesIO(file.plain_bytes()) if line.lstrip().startswith(b"v"))
        rows = np.loadtxt(lines, usecols=(1, 2, 3), comments=None, ndmin=2, encoding="latin-1")
    if rows is None or not np.isfinite(rows).all():
        raise file.error("expected lines of the form 'v NODE X Y'.")
    rows = rows[rows[:, 0].argsort()]
    row_of = np.searchsorted(rows[:, 0], nodes.ids.numbers).clip(max=len(rows) - 1)
    points = np.where((rows[row_of, 0] == nodes.ids.numbers)[:, None], rows[row_of, 1:], np.nan)
    if look_like_degrees(points / 1e6) and np.nanmax(np.abs(points)) > 1e7:
        points /= 1e6  # The challenge gives millionths of a degree.
    nodes.coordinates, nodes.frame = points, Frame.of(points, "")
