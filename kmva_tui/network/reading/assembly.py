"""From a parser's draft to a network: the one place where options apply and every format is checked."""

import re
from collections.abc import Sequence
from itertools import compress
from typing import Literal

import numpy as np

from kmva_tui.network.model import Flags, Network
from kmva_tui.network.reading.draft import Draft
from kmva_tui.network.reading.lengths import choose_weight, measure
from kmva_tui.network.reading.nodes import NO_NODE
from kmva_tui.network.reading.options import Reading
from kmva_tui.network.reading.tables import vocabulary
from kmva_tui.network.reading.tables.records import Records
from kmva_tui.text import one_line

_ITEM = r"""'[^']*'|"[^"]*"|[0-9]+"""
_LIST = re.compile(rf"[\[(](?:{_ITEM})(?:, (?:{_ITEM}))+[\])]")


def assemble(draft: Draft) -> Network:
    arcs, ends, nodes, input = draft.arcs, draft.ends, draft.ends.nodes, draft.arcs.input
    if not len(arcs) or not len(nodes.ids):
        raise _no_arcs(arcs)
    weight = choose_weight(draft)
    lengths = measure(draft, weight)
    valid = ~np.isnan(lengths) & (ends.tails != NO_NODE) & (ends.heads != NO_NODE)
    if not valid.any():
        raise _no_arcs(arcs)
    kept = slice(None) if valid.all() else valid  # A slice copies nothing.
    undirected = _undirected(draft)[kept]
    link_ids = _texts(arcs, _link_id_column(arcs, weight), valid)
    arc_names = _texts(arcs, arcs.find(vocabulary.ARC_NAMES), valid)
    columns = arcs.numeric_columns()
    reading = Reading(
        options=input.options,
        format=draft.format,
        weight=one_line(weight),
        direction=_direction(undirected),
        details={name: one_line(detail) for name, detail in input.details.items()},
        notices=tuple(map(one_line, [*input.skipped(), *input.notices])),
    )
    return Network(
        name=input.name,
        reading=reading,
        tails=ends.tails[kept],
        heads=ends.heads[kept],
        lengths=lengths[kept],
        undirected=undirected,
        node_ids=nodes.ids,
        node_labels=nodes.labels,
        link_ids=link_ids,
        arc_names=arc_names,
        columns={name: values[kept] for name, values in columns.items() if not vocabulary.is_link_id(name)},
        node_columns=nodes.columns,
        coordinates=nodes.coordinates,
        geographic=nodes.geographic,
        zones=nodes.zones,
        source=draft.source,
        target=draft.target,
    )


def _no_arcs(arcs: Records) -> Exception:
    reason = arcs.input.skipped() or ["It may be cut short, or be in another --format."]
    return arcs.input.error(f"no arcs were found. {reason[0]}")


def _undirected(draft: Draft) -> Flags:
    directed = draft.arcs.input.options.directed
    return np.full(len(draft.arcs), draft.undirected if directed is None else not directed, dtype=np.bool_)


def _direction(undirected: Flags) -> Literal["directed", "undirected", "mixed"]:
    if undirected.all():
        return "undirected"
    return "mixed" if undirected.any() else "directed"


def _link_id_column(arcs: Records, weight: str) -> str | None:
    """NetworkX writes the key of a parallel edge as its id: nearly all are 0, and identify nothing."""
    column = arcs.find(vocabulary.LINK_IDS)
    if column is None or column == weight:
        return None
    return None if column == "id" and arcs.text(column).count("0") > 1 else column


def _texts(arcs: Records, column: str | None, valid: Flags) -> Sequence[str] | None:
    return None if column is None else list(map(_unlisted, compress(arcs.text(column), valid.tolist())))


def _unlisted(cell: str) -> str:
    """Where OSMnx merges several streets into one arc, it writes their names as a Python list."""
    if not cell.startswith(("[", "(")) or not _LIST.fullmatch(cell):
        return cell
    return " / ".join(item if item.isdigit() else item[1:-1] for item in re.findall(_ITEM, cell))
