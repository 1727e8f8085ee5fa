"""The nodes of a network: their ids, how arcs refer to them, and what a node table adds."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from kmva_tui.network.geodesy import Frame
from kmva_tui.network.model import Flags, Floats, Indices, NumberedIds
from kmva_tui.network.reading.inputs import quoted
from kmva_tui.network.reading.tables import vocabulary
from kmva_tui.network.reading.tables.direction_words import YES, plain
from kmva_tui.network.reading.tables.numerals import is_missing
from kmva_tui.network.reading.tables.records import Records

Numbers = NDArray[np.int64]
NO_NODE = -1
"""The end of an arc whose row was rejected."""


@dataclass
class Nodes:
    ids: Sequence[str]
    labels: Sequence[str] | None = None
    columns: dict[str, Floats] = field(default_factory=dict)
    coordinates: Floats | None = None
    frame: Frame = field(default_factory=Frame)
    zones: Flags | None = None
    zone_ids: Sequence[str] | None = None
    aliases: dict[str, int] = field(default_factory=dict)

    def describe(self, table: Records, table_ids: Sequence[str], crs: str = "") -> None:
        """Take labels, numbers and positions from a table, which may lack some nodes and hold others."""
        row_of = {composed(node_id): row for row, node_id in enumerate(table_ids)}
        row_of = {plain_id(node_id): row for node_id, row in row_of.items()} | row_of
        absent = len(table)
        rows = np.array(
            [row_of.get(node_id, row_of.get(plain_id(node_id), absent)) for node_id in self.ids],
            dtype=np.intp,
        )
        if label := table.find(vocabulary.NODE_LABELS):
            labels = [*table.take(label), ""]
            self.labels = [composed(labels[row]) for row in rows]
        numeric = table.numeric_columns()
        self.columns = {name: np.append(values, np.nan)[rows] for name, values in numeric.items()}
        self._mark_zones(table, rows)
        self._locate(crs)

    def _mark_zones(self, table: Records, rows: NDArray[np.intp]) -> None:
        if column := table.find(("zoneid", "taz", "tazid")):
            zones = [
                *("" if is_missing(cell) else plain_id(composed(cell)) for cell in table.text(column)),
                "",
            ]
            self.zone_ids = [zones[row] for row in rows]
        centroids = np.zeros(len(table) + 1, np.bool_)
        if column := table.find(("iscentroid", "centroid")):  # TransCAD puts the zone's number there
            centroids[:-1] = [plain(cell) in YES or bool(whole_number(cell)) for cell in table.text(column)]
        if column := table.find(("nodetype", "type")):
            centroids[:-1] |= [plain(cell) == "centroid" for cell in table.text(column)]
        if centroids[rows].any():
            self.zones = centroids[rows]

    def _locate(self, crs: str) -> None:
        for xs, ys in ((vocabulary.LONGITUDES, vocabulary.LATITUDES), (vocabulary.XS, vocabulary.YS)):
            x, y = vocabulary.find(self.columns, xs), vocabulary.find(self.columns, ys)
            if x and y:
                points = np.column_stack([self.columns.pop(x), self.columns.pop(y)])
                points[~np.isfinite(points).all(axis=1)] = np.nan
                # Shapes are in the file's own system, so positions that come with them stay.
                if self.coordinates is None:
                    self.coordinates = points
                    self.frame = Frame.of(points, "CRS84" if xs is vocabulary.LONGITUDES else crs)
                return


@dataclass
class Ends:
    """The nodes, and each arc's two ends as indices into them."""

    nodes: Nodes
    tails: Indices
    heads: Indices


def composed(name: str) -> str:
    """A name as keyboards give it, with composed accents and plain spaces. Not every file does."""
    return name if name.isascii() else unicodedata.normalize("NFC", name).replace("\u00a0", " ")


def plain_id(name: str) -> str:
    """Programs that hold ids as numbers write 7 as 7.0."""
    digits, _, decimals = name.partition(".")
    return digits if decimals and not decimals.strip("0") and digits.isdecimal() else name


def whole_number(cell: str) -> int | None:
    """A node's number, which some programs write as 12.0."""
    digits, _, decimals = cell.partition(".")
    is_whole = digits.isascii() and digits.isdigit() and len(digits) <= 18 and not decimals.strip("0")
    return int(digits) if is_whole else None


def numbered_ends(tails: Numbers, heads: Numbers, declared: range = range(0)) -> Ends:
    """Nodes in order of their numbers: those that arcs touch, and the declared ones."""
    highest = max(int(tails.max(initial=0)), int(heads.max(initial=0)))
    # Memory must follow what the file holds, not what it claims.
    affordable = 4 * len(tails) + 100_000
    if len(declared) > affordable:
        declared = range(0)
    if highest > affordable:
        numbers = np.unique(np.concatenate([tails, heads, np.arange(declared.start, declared.stop)]))
        found = [np.searchsorted(numbers, ends).astype(np.int32) for ends in (tails, heads)]
        return Ends(Nodes(NumberedIds(numbers)), *found)
    present = np.zeros(max(highest + 1, declared.stop), dtype=np.bool_)
    present[declared.start : declared.stop] = present[tails] = present[heads] = True
    index = np.cumsum(present, dtype=np.int32) - 1
    return Ends(Nodes(NumberedIds(np.flatnonzero(present))), index[tails], index[heads])


def named_ends(arcs: Records, tails: Sequence[str], heads: Sequence[str], known: Sequence[str] = ()) -> Ends:
    """Nodes in the order of `known`, which arcs must then keep to, or else in order of first mention."""
    index = {composed(name): node for node, name in enumerate(known)}
    found = dict.fromkeys((name for pair in zip(tails, heads, strict=True) for name in pair), NO_NODE)
    for name in filter(None, found):
        found[name] = (
            index.get(composed(name), NO_NODE) if known else index.setdefault(composed(name), len(index))
        )
    ends = Ends(
        Nodes(list(index)), *(np.array([found[n] for n in names], np.int32) for names in (tails, heads))
    )
    for row in np.flatnonzero((ends.tails == NO_NODE) | (ends.heads == NO_NODE)).tolist():
        name = tails[row] if ends.tails[row] == NO_NODE else heads[row]
        cause = f"node {quoted(name)} isn't among the nodes" if name else "one end of the arc is blank"
        arcs.input.reject(arcs.place(row), cause)
    return ends


def declared_ends(
    arcs: Records,
    tails: Sequence[str],
    heads: Sequence[str],
    table: Records,
    ids: Sequence[str],
    crs: str = "",
) -> Ends:
    """For formats that list their nodes before their arcs."""
    seen: set[str] = set()
    for row, node_id in enumerate(map(composed, ids)):
        if not node_id or node_id in seen:
            cause = f"two nodes have the id {quoted(node_id)}" if node_id else f"node {row + 1} has no id"
            line = table.place(row) if table.input.unit == "line" else None
            raise table.input.error(f"{cause}. Give each node an id of its own.", line)
        seen.add(node_id)
    ends = named_ends(arcs, tails, heads, ids)
    ends.nodes.describe(table, ids, crs)
    return ends
