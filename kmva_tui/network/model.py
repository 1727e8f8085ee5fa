"""The network as its file gave it. Arcs and nodes are indexed from 0; users number arcs from 1."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, overload

import numpy as np
from numpy.typing import NDArray

from kmva_tui.errors import InputError, did_you_mean
from kmva_tui.network.geodesy import Frame
from kmva_tui.network.read_options import Reading
from kmva_tui.network.shapes import Shapes

Indices = NDArray[np.int32]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

LIST_MARK = " / "
"""Between the names, or the ids, of streets that were merged into one arc."""


class NumberedIds(Sequence[str]):
    """Whole numbers that read as text, so that millions of nodes need no Python string each."""

    def __init__(self, numbers: NDArray[np.int64]) -> None:
        self.numbers = numbers

    def __len__(self) -> int:
        return len(self.numbers)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[str]: ...
    def __getitem__(self, index: int | slice) -> str | Sequence[str]:
        return NumberedIds(self.numbers[index]) if isinstance(index, slice) else str(self.numbers[index])

    def __contains__(self, value: object) -> bool:
        return (
            bool(re.fullmatch(r"0|-?[1-9]\d{0,17}", str(value), re.ASCII)) and int(str(value)) in self.numbers
        )

    def index(self, value: object, start: int = 0, stop: int | None = None) -> int:
        number = int(str(value))
        found = np.flatnonzero(self.numbers[start:stop] == number)
        if str(number) != value or not len(found):
            raise ValueError(value)
        return start + int(found[0])


class Landmark(NamedTuple):
    """A named place beside the network, such as a village or a hospital."""

    name: str
    kind: str
    latitude: float
    longitude: float

    @property
    def position(self) -> str:
        return f"@{self.latitude:.6f},{self.longitude:.6f}"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Network:
    """Arcs in file order, with whatever else the file said about them and their nodes."""

    name: str
    reading: Reading
    tails: Indices
    heads: Indices
    lengths: Floats
    """Never negative or NaN. An infinite length is an unusable link, which still has its number."""
    undirected: Flags
    """Per arc: it can be used both ways, and closes both ways."""
    back_lengths: Floats | None = None
    """From head to tail, if that differs for some undirected arc."""
    shapes: Shapes | None = None
    """From tail to head, in the nodes' coordinates. `shapes[arc]` is empty for an arc that isn't drawn."""
    node_ids: Sequence[str]
    node_labels: Sequence[str] | None = None
    """Empty where a node has none; labels may repeat."""
    node_aliases: Mapping[str, int] = field(default_factory=dict)
    """The ids and labels of line ends that were joined to another, with the node that they are part of."""
    link_ids: Sequence[str] | None = None
    arc_names: Sequence[str] | None = None
    columns: Mapping[str, Floats] = field(default_factory=dict)
    """Every numeric column of the arcs, NaN where a value is missing: delays and costs come from here."""
    text_columns: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The arcs' other columns, empty where a value is missing."""
    node_columns: Mapping[str, Floats] = field(default_factory=dict)
    coordinates: Floats | None = None
    """One (x, y) row per node, NaN where unknown."""
    geographic: bool = False
    """The coordinates are longitude and latitude in degrees."""
    projection: str = ""
    """Otherwise, the coordinate system that the file declares, if any."""
    zones: Flags | None = None
    """Per node: a route may start or end here, but never pass through."""
    zone_ids: Sequence[str] | None = None
    """Per node: what trip tables call its zone; empty if it is in none."""
    landmarks: Sequence[Landmark] = ()
    source: int | None = None
    target: int | None = None

    @property
    def node_count(self) -> int:
        return len(self.node_ids)

    @property
    def arc_count(self) -> int:
        return len(self.tails)

    @cached_property
    def frame(self) -> Frame:
        return Frame(self.geographic, self.projection)

    def __repr__(self) -> str:
        return f"<Network {self.name}: {self.node_count:,} nodes, {self.arc_count:,} arcs>"

    def node_name(self, node: int) -> str:
        """The node as people know it: its label with its id, or the id alone."""
        node_id, label = self.node_ids[node], self.node_labels[node] if self.node_labels else ""
        return f"{label} ({node_id})" if label and label != node_id else node_id

    def find_node(self, text: str) -> int:
        """The node with this id or, failing that, the only one with this label."""
        try:
            return self.node_ids.index(text)
        except ValueError:
            labels = self.node_labels or ()
        if (composed := unicodedata.normalize("NFC", text)) != text:  # as the readers store names
            return self.find_node(composed)
        if text in self.node_aliases:
            return self.node_aliases[text]
        labelled = [node for node, label in enumerate(labels) if label and label == text]
        if len(labelled) == 1:
            return labelled[0]
        if labelled:
            ids = ", ".join(self.node_ids[node] for node in labelled[:10])
            raise InputError(f"{len(labelled)} nodes are labelled {text!r}. Give one of their ids: {ids}.")
        for spelling in _other_spellings(text):
            if spelling in self.node_ids or spelling in labels or spelling in self.node_aliases:
                return self.find_node(spelling)
        raise InputError(f"{self.name} has no node {text!r}.{self._hint_for_node(text)}")

    def _hint_for_node(self, text: str) -> str:
        labels = filter(None, self.node_labels or ())
        if isinstance(self.node_ids, NumberedIds):
            numbers = self.node_ids.numbers
            return did_you_mean(text, labels) or f" Its node ids run from {numbers.min()} to {numbers.max()}."
        sample = ", ".join(map(repr, self.node_ids[:5]))
        return did_you_mean(text, [*labels, *self.node_ids]) or f" Its node ids look like {sample}."


def position_label(x: float, y: float) -> str:
    """For a node that is only a place where lines meet."""
    return f"{x:.12g},{y:.12g}"


def _other_spellings(text: str) -> list[str]:
    """2 may have been saved as 2.0, and a position may be written with more zeros or decimals."""
    if whole := re.fullmatch(r"(\d+)(\.0+)?", text):
        return [whole[1] if whole[2] else f"{text}.0"]
    try:
        x, y = (round(float(part), 7) for part in text.strip("()").split(","))
    except ValueError:
        return []
    return [position_label(x, y)]
