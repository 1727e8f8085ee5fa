"""igraph and NetworkX graphs as networks. Neither library is imported: the caller already has one."""

from collections.abc import Mapping
from typing import Any

from kmva_tui.errors import InputError
from kmva_tui.network.model import Network
from kmva_tui.network.read_options import ReadOptions
from kmva_tui.network.reading.assembly import assemble
from kmva_tui.network.reading.graphs import Attributes, GraphBuilder
from kmva_tui.network.reading.inputs import Input
from kmva_tui.network.reading.tables.records import as_cell


def from_graph(graph: Any, options: ReadOptions) -> Network:
    """Arcs are numbered in the graph's own order of edges, and lengths are chosen as for a file.

    A NetworkX node's id is `str(node)`. An igraph vertex's is its `name` if all differ, else its index.
    """
    if hasattr(graph, "get_edgelist"):
        format, about, fill = "igraph", {name: graph[name] for name in graph.attributes()}, _fill_from_igraph
    elif hasattr(graph, "is_multigraph"):
        format, about, fill = "networkx", graph.graph, _fill_from_networkx
    else:
        raise InputError(f"Expected an igraph or NetworkX graph, not {type(graph).__name__}.")
    input = Input(as_cell(about.get("name")) or f"{format} graph", options)
    input.unit = "edge"
    builder = GraphBuilder(input)
    fill(builder, graph)
    return assemble(builder.raw(format, not graph.is_directed(), as_cell(about.get("crs"))))


def _fill_from_igraph(builder: GraphBuilder, graph: Any) -> None:
    ids = list(map(as_cell, graph.vs["name"])) if "name" in graph.vs.attributes() else []
    if not all(ids) or len(set(ids)) < graph.vcount():
        ids = list(map(str, range(graph.vcount())))
    for vertex in graph.vs:
        builder.add_node(ids[vertex.index], _attributes(vertex.attributes()), vertex.index + 1)
    for edge in graph.es:
        builder.add_arc(ids[edge.source], ids[edge.target], _attributes(edge.attributes()), edge.index + 1)


def _fill_from_networkx(builder: GraphBuilder, graph: Any) -> None:
    for number, (node, data) in enumerate(graph.nodes(data=True), 1):
        builder.add_node(as_cell(node), _position(data.get("pos")) | _attributes(data), number)
    for number, (tail, head, data) in enumerate(graph.edges(data=True), 1):
        builder.add_arc(as_cell(tail), as_cell(head), _attributes(data), number)


def _position(pos: Any) -> Attributes:
    is_pair = hasattr(pos, "__len__") and not isinstance(pos, str) and len(pos) == 2
    return dict(zip("xy", map(as_cell, pos), strict=True)) if is_pair else {}


def _attributes(data: Mapping[Any, Any]) -> Attributes:
    """A shapely geometry becomes its WKT."""
    return {str(name): as_cell(value) for name, value in data.items()}
