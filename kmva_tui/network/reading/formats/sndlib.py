"""SNDlib's telecom networks. Their links carry traffic both ways."""

from kmva_tui.network.reading.graphs import GraphBuilder
from kmva_tui.network.reading.inputs import InputFile
from kmva_tui.network.reading.lengths import GEODESIC, HOPS
from kmva_tui.network.reading.raw_network import RawNetwork
from kmva_tui.network.reading.sndlib_text import sndlib_items


def read(file: InputFile) -> RawNetwork:
    graph, crs = GraphBuilder(file), ""
    for tag, line, values in sndlib_items(file):
        if tag == "nodes" and values.get("coordinatesType") == "geographical":
            crs = "EPSG:4326"
        elif tag == "node":
            graph.add_node(values.pop("id", ""), values, line)
        elif tag == "link":
            graph.add_arc(values.pop("source", ""), values.pop("target", ""), values, line)
    raw = graph.raw("sndlib", True, crs)
    # Most instances leave the cost of routing at zero.
    if "routing_cost" in raw.arcs.columns and (raw.arcs.numbers("routing_cost") > 0).any():
        raw.weight = "routing_cost"
    else:
        raw.weight = GEODESIC if raw.ends.nodes.frame.is_degrees else HOPS
    return raw
