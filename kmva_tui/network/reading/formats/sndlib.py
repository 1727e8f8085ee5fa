"""SNDlib's telecom networks. Their links carry traffic both ways."""

from kmva_tui.network.reading.draft import Draft
from kmva_tui.network.reading.graphs import GraphBuilder
from kmva_tui.network.reading.inputs import InputFile
from kmva_tui.network.reading.lengths import GEODESIC, HOPS
from kmva_tui.network.reading.sndlib_text import sndlib_items


def read(file: InputFile) -> Draft:
    graph, crs = GraphBuilder(file), ""
    for tag, line, values in sndlib_items(file):
        if tag == "nodes" and values.get("coordinatesType") == "geographical":
            crs = "EPSG:4326"
        elif tag == "node":
            graph.add_node(values.pop("id", ""), values, line)
        elif tag == "link":
            graph.add_arc(values.pop("source", ""), values.pop("target", ""), values, line)
    draft = graph.draft("sndlib", True, crs)
    # Most instances leave the cost of routing at zero.
    if "routing_cost" in draft.arcs.columns and (draft.arcs.numbers("routing_cost") > 0).any():
        draft.weight = "routing_cost"
    else:
        draft.weight = GEODESIC if draft.ends.nodes.frame.is_degrees else HOPS
    return draft
