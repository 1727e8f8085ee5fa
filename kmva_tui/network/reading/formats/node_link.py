"""Node-link JSON as NetworkX, D3, Cytoscape and graphology write it, or a bare list of links."""

from collections.abc import Sequence
from typing import Any

from kmva_tui.network.reading.formats import geojson
from kmva_tui.network.reading.graphs import Attributes
from kmva_tui.network.reading.inputs import InputFile
from kmva_tui.network.reading.json_text import as_attributes, as_text, load
from kmva_tui.network.reading.links import end_columns
from kmva_tui.network.reading.nodes import declared_ends
from kmva_tui.network.reading.raw_network import RawNetwork
from kmva_tui.network.reading.tables.direction_words import YES
from kmva_tui.network.reading.tables.records import Records, listed

_NESTS = ("data", "attributes", "metadata", "properties", "position")


def read(file: InputFile) -> RawNetwork:
    document = load(file)
    if geojson.features_of(document):
        return geojson.raw_from_features(file, document)
    graph = _graph(file, {"links": document} if isinstance(document, list) else document)
    nodes = _records(file, _node_list(graph.get("nodes")))
    arcs = _records(file, _links(graph) or [])
    file.unit = "link"
    if not len(arcs):
        raise file.error("no arcs were found: the list of links is empty.")
    if (columns := end_columns(arcs)) is None:
        raise file.error(
            f"name the links' ends with --from-column and --to-column, among {listed(arcs.columns)}."
        )
    ids = _node_ids(nodes)
    tails, heads = _by_id(file, ids, *map(arcs.take, columns))
    ends = declared_ends(arcs, tails, heads, nodes, ids, as_attributes(graph.get("graph")).get("crs", ""))
    return RawNetwork("json", arcs, ends, _is_undirected(graph), states_direction="directed" in graph)


def _links(graph: object) -> list[Any] | None:
    lists = (graph.get(key) for key in ("edges", "links", "arcs")) if isinstance(graph, dict) else ()
    return next((links for links in lists if isinstance(links, list)), None)


def _graph(file: InputFile, document: object) -> dict[str, Any]:
    """The object that holds the links, with the keys of the one around it."""
    if isinstance(document, dict):
        for inner in (document, document.get("graph"), document.get("elements")):
            if isinstance(inner, dict) and _links(inner) is not None:
                return document | inner
    raise file.error("this JSON has no list of 'edges' or 'links'. In NetworkX, save node_link_data(graph).")


def _is_undirected(graph: dict[str, Any]) -> bool:
    if "directed" in graph:
        return as_text(graph["directed"]).lower() not in (*YES, "directed")
    return as_attributes(graph.get("options")).get("type") == "undirected"


def _node_list(nodes: object) -> list[Any]:
    if isinstance(nodes, dict):
        return [{"id": node_id, **_flat(node)} for node_id, node in nodes.items()]
    if isinstance(nodes, list):
        return [node if isinstance(node, dict) else {"id": node} for node in nodes]
    return []


def _records(file: InputFile, items: list[Any]) -> Records:
    return Records.of(file, list(map(_flat, items)), range(1, len(items) + 1))


def _flat(item: object) -> Attributes:
    """An item's attributes, with those that some libraries nest one level down."""
    if isinstance(item, list) and len(item) <= 3:
        item = dict(zip(("source", "target", "value"), item, strict=False))
    if not isinstance(item, dict):
        return {}
    attributes: Attributes = {}
    for nest in _NESTS:
        attributes |= as_attributes(item.get(nest))
    own = {name: value for name, value in item.items() if not isinstance(value, dict)}
    return attributes | as_attributes(own)


def _node_ids(nodes: Records) -> list[str]:
    column = nodes.find(("id", "nodeid", "key"))
    if column is None:
        column = nodes.find(("name", "label"))
        names = list(nodes.text(column)) if column else []
        return names if all(names) and len(set(names)) == len(nodes) else list(map(str, range(len(nodes))))
    return list(nodes.take(column))


def _by_id(file: InputFile, ids: list[str], *ends: Sequence[str]) -> Sequence[Sequence[str]]:
    """D3 and old NetworkX give a link's ends as positions in the list of nodes."""
    by_position = {str(position): node_id for position, node_id in enumerate(ids)}
    used = {name for names in ends for name in names}
    if used <= set(ids) or not used <= by_position.keys():
        return ends
    if not used.isdisjoint(ids):
        file.notices.append(
            "The links' ends aren't all node ids, so they were read as positions among the nodes."
        )
    return [[by_position[name] for name in names] for names in ends]
