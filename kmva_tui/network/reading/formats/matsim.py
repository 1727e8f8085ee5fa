"""MATSim's network.xml."""

from kmva_tui.network.reading.graphs import GraphBuilder
from kmva_tui.network.reading.inputs import InputFile
from kmva_tui.network.reading.raw_network import RawNetwork
from kmva_tui.network.reading.xml_text import items


def read(file: InputFile) -> RawNetwork:
    graph, crs = GraphBuilder(file), ""
    for tag, line, values in items(file, "network", "node", "link"):
        if tag == "network":
            crs = values.get("coordinateReferenceSystem", "")
        elif tag == "node":
            graph.add_node(values.pop("id", ""), values, line)
        else:
            values.pop("oneway", None)  # MATSim ignores it: every link is one-way
            values.setdefault("modes", "car")
            graph.add_arc(values.pop("from", ""), values.pop("to", ""), values, line)
    raw = graph.raw("matsim", False, "EPSG:4326" if crs == "WGS84" else crs)
    raw.weight = "length"
    return raw
