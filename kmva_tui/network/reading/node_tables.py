"""A table of nodes that comes with a table of links, and gives labels and coordinates."""

from collections.abc import Sequence
from pathlib import Path

from kmva_tui.network.reading.inputs import InputFile, plain_name
from kmva_tui.network.reading.nodes import Nodes, composed, plain_id
from kmva_tui.network.reading.tables import vocabulary
from kmva_tui.network.reading.tables.delimited import read_table
from kmva_tui.network.reading.tables.records import Records

_LINK_WORDS = ("links", "link", "edges", "edgelist", "edge", "arcs", "connections", "relationships")
NODE_WORDS = ("nodes", "node", "nodelist", "vertices", "stations", "stops")


def node_header(cells: Sequence[str]) -> Sequence[str] | None:
    name = vocabulary.find(cells, vocabulary.NODE_IDS)
    return [name] if name else None


def node_names(name: str) -> list[str]:
    """`city_nodes.csv` for `city_edges.csv`, and the like."""
    for word in _LINK_WORDS:
        before, found, after = name.rpartition(word)
        if found:
            return [before + other + after for other in NODE_WORDS]
    return []


def node_file(file: InputFile) -> Path | None:
    names = node_names(plain_name(file.path))
    return file.beside(*names) if names else None


def add_node_file(file: InputFile, nodes: Nodes, crs: str = "") -> None:
    if path := node_file(file):
        with file.optional(path.name):
            add_node_table(read_table(file.companion(path), node_header)[0], nodes, crs)


def add_node_table(table: Records, nodes: Nodes, crs: str = "") -> None:
    """The ids are in whichever usual column matches most of the network's nodes."""
    wanted = set(map(plain_id, nodes.ids))
    matches = {
        name: len(wanted.intersection(plain_id(composed(cell)) for cell in table.text(name)))
        for name in filter(None, (table.find([usual]) for usual in vocabulary.NODE_IDS))
    }
    best = max(matches, key=lambda name: matches[name], default=None)
    if best is None or 2 * matches[best] < len(wanted):
        raise table.input.error("no column of it holds the ids that the links use.")
    nodes.describe(table, table.take(best), crs)
