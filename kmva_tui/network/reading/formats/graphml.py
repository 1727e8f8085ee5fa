"""GraphML, with its arcs in file order."""

import numpy as np

from kmva_tui.network.reading.graphs import Attributes, GraphBuilder
from kmva_tui.network.reading.inputs import InputFile, quoted
from kmva_tui.network.reading.raw_network import RawNetwork
from kmva_tui.network.reading.xml_text import XmlReader

_YED_LABELS = ("NodeLabel", "EdgeLabel")


def read(file: InputFile) -> RawNetwork:
    reader = _Reader(file)
    reader.parse()
    return reader.graph.raw("graphml", np.array(reader.undirected, np.bool_), reader.about.get("crs", ""))


class _Reader(XmlReader):
    def __init__(self, file: InputFile) -> None:
        super().__init__(file)
        self.graph = GraphBuilder(file)
        self.undirected: list[bool] = []
        self.about: Attributes = {}
        self.names: Attributes = {}
        """Attribute names by the id of their key."""
        self.defaults: dict[str, Attributes] = {"node": {}, "edge": {}}
        self.owners: list[Attributes] = [{}]
        """Where data goes: the innermost graph, node or edge is last."""
        self.edge_defaults = ["undirected"]
        self.has_graph = False

    def start(self, tag: str, xml: Attributes) -> None:
        if not self.open and tag not in ("graphml", "graph"):
            raise self.file.error(
                f"this XML starts with {quoted(tag)}, so it isn't GraphML. Export that, or CSV."
            )
        if tag == "key":
            self.names[xml.get("id", "")] = xml.get("attr.name", xml.get("id", ""))
        elif tag == "graph":
            self._start_graph(xml)
        elif tag == "node":
            self.owners.append(dict(self.defaults["node"]))
            self.graph.add_node(xml.get("id", "").strip(), self.owners[-1], self.line)
        elif tag == "edge":
            self._start_edge(xml)
        elif tag == "hyperedge":
            self.file.reject(self.line, "a hyperedge isn't an arc", "Replace it with edges")
        elif tag == "Geometry":  # yEd keeps positions and labels in elements of its own.
            self.owners[-1].update({axis: xml[axis] for axis in "xy" if axis in xml})

    def _start_graph(self, xml: Attributes) -> None:
        is_nested = len(self.owners) > 1
        if self.has_graph and not is_nested:
            raise self.file.error("a second graph starts here. Keep one to a file.", self.line)
        self.has_graph = True
        self.owners.append({} if is_nested else self.about)
        self.edge_defaults.append(xml.get("edgedefault", self.edge_defaults[-1]).strip().lower())

    def _start_edge(self, xml: Attributes) -> None:
        self.owners.append(
            self.defaults["edge"] | {name: xml[name] for name in ("id", "label") if name in xml}
        )
        self.graph.add_arc(
            xml.get("source", "").strip(), xml.get("target", "").strip(), self.owners[-1], self.line
        )
        directed = xml.get("directed", self.edge_defaults[-1]).strip().lower()
        self.undirected.append(directed not in ("directed", "true", "1"))

    def end(self, tag: str, xml: Attributes, text: str) -> None:
        if tag in ("graph", "node", "edge"):
            self.owners.pop()
            if tag == "graph":
                self.edge_defaults.pop()
        elif tag == "data":
            key = xml.get("key", "")
            self._store(self.names.get(key, key), text)
        elif tag == "default" and self.open:
            self._set_default(self.open[-1][1], text)
        elif tag in _YED_LABELS and text:
            self.owners[-1].setdefault("label", text)

    def _store(self, name: str, text: str) -> None:
        if text or name in self.owners[-1]:  # An empty value overrides a default.
            self.owners[-1][name] = text

    def _set_default(self, key: Attributes, text: str) -> None:
        for kind, defaults in self.defaults.items():
            if key.get("for", "all") in (kind, "all"):
                defaults[self.names.get(key.get("id", ""), "")] = text
