"""Open Matrix files: HDF5, with matrices under /data and the zones' numbers under /lookup."""

import math
from io import BytesIO
from typing import Any

import h5py
import numpy as np

from kmva_tui.network.reading import limits
from kmva_tui.network.reading.inputs import InputFile, quoted
from kmva_tui.network.reading.tables import vocabulary
from kmva_tui.network.reading.tables.records import Records, as_cell, listed

CELLS_AT_ONCE = 2**22
_ZONE_LOOKUPS = ("taz", "zone", "zones", "zoneid", "zonenumber", "tazid", "mainindex", "no", "id")


def read_omx(file: InputFile, asked: str | None) -> Records:
    """The columns origin, destination and trips."""
    file.unit = "row"
    try:
        with h5py.File(BytesIO(file.data), "r") as content:
            matrix = _checked(file, _choose(file, _datasets(content, "data"), asked))
            if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or matrix.dtype.kind not in "fiu":
                raise file.error("its matrix isn't a square of numbers.")
            zones = _zones(file, _datasets(content, "lookup"), len(matrix))
            origins, destinations, trips = _pairs(file, matrix)
    except (OSError, KeyError, RuntimeError, TypeError):
        raise file.error(
            "the OMX file is damaged or cut short, or packed with more than zlib. Copy it again."
        ) from None
    columns = {"origin": zones[origins].tolist(), "destination": zones[destinations].tolist()}
    return Records(file, {**columns, "trips": trips}, origins + 1)


def _datasets(content: Any, name: str) -> dict[str, Any]:
    """Links to other files aren't followed."""

    def own(group: Any, key: str, kind: type) -> bool:
        return isinstance(group.get(key, getlink=True), h5py.HardLink) and isinstance(group[key], kind)

    group = content[name] if own(content, name, h5py.Group) else {}
    return {key: group[key] for key in group if own(group, key, h5py.Dataset)}


def _choose(file: InputFile, matrices: dict[str, Any], asked: str | None) -> Any:
    if not matrices:
        raise file.error("it holds no matrix of its own under /data, so it isn't an OMX file.")
    if asked in matrices or (asked is None and len(matrices) == 1):
        return matrices[asked or next(iter(matrices))]
    cause = f"it has no matrix {quoted(asked)}" if asked else "it holds several matrices"
    raise file.error(
        f"{cause}. Name one of {listed(matrices)} after a #, as in {file.name}#{next(iter(matrices))}."
    )


def _checked(file: InputFile, dataset: Any) -> Any:
    if dataset.is_virtual or dataset.external:
        raise file.error("its values are kept in another file, which isn't followed.")
    # Empty matrices pack a thousand times, so only the size unpacked can be held against them.
    if 8 * (dataset.size or 0) > limits.MAX_BYTES or dataset.nbytes > limits.MAX_BYTES:
        raise file.error(f"its matrix is larger than the limit of {limits.MAX_BYTES // 2**30} GiB.")
    at_once = dataset.nbytes if dataset.ndim < 2 else math.prod(dataset.chunks or ()) * dataset.dtype.itemsize
    if at_once > (limit := limits.unpacked_limit(len(file.data))):
        raise file.error(limits.too_large(limit))
    return dataset


def _pairs(file: InputFile, matrix: Any) -> list[Any]:
    """Rows, columns and trips, from a few rows at a time."""
    parts, total, step = (
        [(np.empty(0, np.intp), np.empty(0, np.intp), np.empty(0))],
        0,
        CELLS_AT_ONCE // (len(matrix) or 1) + 1,
    )
    for first in range(0, len(matrix), step):
        block = matrix[first : first + step]
        rows, columns = np.nonzero((block != 0) & ~np.isnan(block))
        if (total := total + len(rows)) > file.most_cells:
            raise file.error(
                f"it has over {file.most_cells:,} pairs with trips, the limit for a file of its size."
            )
        parts.append((first + rows, columns, block[rows, columns].astype(np.float64)))
    return [np.concatenate(each) for each in zip(*parts, strict=True)]


def _zones(file: InputFile, lookups: dict[str, Any], size: int) -> Any:
    """Without a lookup, they count from 1. One that repeats its values groups zones, as into districts."""
    usual = vocabulary.find(lookups, _ZONE_LOOKUPS)
    if usual and lookups[usual].size != size:
        raise file.error(f"its lookup {quoted(usual)} doesn't have one zone for each of the {size:,} rows.")
    fitting = {
        name: np.ravel(_checked(file, lookups[name])[()])
        for name in ([usual] if usual else lookups)
        if lookups[name].size == size
    }
    names = [name for name, each in fitting.items() if usual or len(set(each.tolist())) == size]
    if len(names) > 1:
        raise file.error(f"its zones could be numbered by any of {listed(names)}. Call the right one taz.")
    if lookups and not names:
        file.notices.append(f"The matrix's zones were counted from 1: {listed(lookups)} can't be their ids.")
    values = fitting[names[0]].tolist() if names else range(1, size + 1)
    return np.array(
        [as_cell(each.decode(errors="replace") if isinstance(each, bytes) else each) for each in values],
        object,
    )
