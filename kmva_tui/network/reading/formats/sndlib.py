"""SNDlib's telecom networks. Their links carry traffic both ways."""

from kmva_tui.network.geodesy import Frame
from kmva_tui.network.reading.graphs import GraphBuilder
from kmva_tui.network.reading.inputs import InputFile
from kmva_tui.network.reading.lengths import GEODESIC, HOPS
from kmva_tui.network.reading.raw_network import RawNetwork
from kmva_tui.network.reading.sndlib_text import sndlib_items


def read(file: InputFile) -> RawNetwork:
    graph, crs, is_xml = GraphBuilder(file), "", False
    for tag, line, values in sndlib_items(file):
        if tag == "nodes":
            crs, is_xml = "EPSG:4326" if values.get("coordinatesType") == "geographical" else "", True
        elif tag == "node":
            graph.add_node(values.pop("id", ""), values, line)
        elif tag == "link":
            graph.add_arc(values.pop("source", ""), values.pop("target", ""), values, line)
    raw = graph.raw("sndlib", True, crs)
    nodes = raw.ends.nodes
    # The text form calls all coordinates longitude and latitude, but those in pixels are whole or too large.
    if nodes.coordinates is not None and not is_xml and (nodes.coordinates % 1 > 0).any():
        nodes.frame = Frame.of(nodes.coordinates, "EPSG:4326")
    # Most instances leave the cost of routing at zero.
    if "routing_cost" in raw.arcs.columns and (raw.arcs.numbers("routing_cost") > 0).any():
        raw.weight = "routing_cost"
    elif nodes.frame.is_degrees:
        raw.weight = GEODESIC
    else:
        raw.weight = HOPS
        if file.options.weight is None:
            file.notices.append(
                "There are no routing costs or places on earth, so every link counts as one hop."
            )
    return raw
