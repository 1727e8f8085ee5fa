"""What a network keeps of its arcs' other columns: ids, names, numbers and text."""

import re
from collections.abc import Sequence
from itertools import compress
from typing import Any

import numpy as np

from kmva_tui.network.model import LIST_MARK, Flags, Floats
from kmva_tui.network.reading.lengths import Weight
from kmva_tui.network.reading.nodes import plain_id
from kmva_tui.network.reading.raw_network import RawNetwork
from kmva_tui.network.reading.tables import vocabulary
from kmva_tui.network.reading.tables.records import Records

_ITEM = r"""'[^']*'|"[^"]*"|[0-9]+"""
_LIST = re.compile(rf"[\[(](?:{_ITEM})(?:, ?(?:{_ITEM}))*[\])]")


def of_arcs(raw: RawNetwork, weight: Weight, kept: Flags) -> dict[str, Any]:
    """As fields of `Network`."""
    arcs = raw.arcs

    def cells(column: str) -> list[str]:
        return list(arcs.text(column) if kept.all() else compress(arcs.text(column), kept.tolist()))

    def names(column: str | None) -> list[str] | None:
        return None if column is None else list(map(unlisted, cells(column)))

    numeric = arcs.numeric_columns()
    worded = [
        name
        for name in arcs.columns
        if name not in numeric
        or _holds_words(arcs, name, numeric[name])
        or (not vocabulary.is_length(name) and _holds_codes(arcs, name, numeric[name]))
    ]
    return {
        "link_ids": names(_link_id_column(arcs, weight)),
        "arc_names": names(arcs.find(vocabulary.ARC_NAMES)),
        "columns": {
            name: _of_piece(raw, name, values, weight)[slice(None) if kept.all() else kept]
            for name, values in numeric.items()
            if not vocabulary.is_link_id(name)
        },
        "text_columns": {name: cells(name) for name in worded if arcs.sample(name)},
    }


def _holds_words(arcs: Records, name: str, values: Floats) -> bool:
    """Such as a speed limit of `walk` among numbers."""
    cells: Sequence[str] | Floats = arcs.columns[name]
    return not isinstance(cells, np.ndarray) and any(
        cells[row] for row in np.flatnonzero(np.isnan(values)).tolist()
    )


def _holds_codes(arcs: Records, name: str, values: Floats) -> bool:
    """As numbers, 1.1 and 1.10 would be the same, and so would long ids that differ in their last digit."""
    cells = arcs.columns[name]
    if isinstance(cells, np.ndarray) or vocabulary.is_link_id(name):
        return False
    codes = {plain_id(cell) for cell in set(cells) if cell}
    return len(codes) > len(np.unique(values[~np.isnan(values)])) or bool((abs(values) > 2**53).any())


def _of_piece(raw: RawNetwork, name: str, values: Floats, weight: Weight) -> Floats:
    """A piece has its share of its line's lengths and times, but the whole of its cost and delay."""
    is_price = not {"cost", "costs", "delay"}.isdisjoint(vocabulary.words(name))
    is_shared = name in weight.amount or (vocabulary.is_length(name) and not is_price)
    return values * raw.shares if raw.shares is not None and is_shared else values


def _link_id_column(arcs: Records, weight: Weight) -> str | None:
    """NetworkX writes the key of a parallel edge as its id: nearly all are 0, and identify nothing."""
    column = arcs.find(vocabulary.LINK_IDS)
    if column is None or column in weight.amount:
        return None
    return None if column == "id" and arcs.text(column).count("0") > 1 else column


def unlisted(cell: str) -> str:
    """Where OSMnx merges several streets into one arc, it writes their names as a Python list."""
    if not cell.startswith(("[", "(")) or not _LIST.fullmatch(cell) or (cell[0] == "(" and "," not in cell):
        return cell
    return LIST_MARK.join(item if item.isdigit() else item[1:-1] for item in re.findall(_ITEM, cell))
