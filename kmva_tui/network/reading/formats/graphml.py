"""GraphML, read with expat so that arcs keep their file order and faults have a line."""

from xml.parsers import expat

import numpy as np

from kmva_tui.network.reading.draft import Draft
from kmva_tui.network.reading.graphs import Attributes, GraphBuilder
from kmva_tui.network.reading.inputs import InputFile, quoted

_YED_LABELS = ("NodeLabel", "EdgeLabel")


def read(file: InputFile) -> Draft:
    reader = _Reader(file)
    reader.parse()
    return reader.graph.draft("graphml", np.array(reader.undirected, np.bool_), reader.about.get("crs", ""))


class _Reader:
    def __init__(self, file: InputFile) -> None:
        self.file = file
        self.graph = GraphBuilder(file)
        self.undirected: list[bool] = []
        self.about: Attributes = {}
        self.names: Attributes = {}
        """Attribute names by the id of their key."""
        self.defaults: dict[str, Attributes] = {"node": {}, "edge": {}}
        self.open: list[tuple[str, Attributes]] = []
        """The elements around the parser's position, each with its XML attributes."""
        self.owners: list[Attributes] = [{}]
        """Where data goes: the innermost graph, node or edge is last."""
        self.edge_defaults = ["undirected"]
        self.has_graph = False
        self.text: list[str] = []
        # XML allows nothing before its declaration, but people do.
        self.blank_lines = file.text.count("\n", 0, len(file.text) - len(file.text.lstrip()))
        self.parser = expat.ParserCreate()

    def parse(self) -> None:
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self.text.append
        self.parser.EntityDeclHandler = self.parser.SkippedEntityHandler = self._refuse_entity
        text = self.file.text
        try:
            self.parser.Parse(text.lstrip(), True)
        except expat.ExpatError as error:
            at_end = error.lineno + self.blank_lines > text.rstrip().count("\n") and self.open
            cure = "The file seems cut short; copy it again." if at_end else "Correct it, or export it again."
            cause = f"the XML is broken ({expat.ErrorString(error.code)}). {cure}"
            raise self.file.error(cause, error.lineno + self.blank_lines) from None

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber + self.blank_lines

    def _refuse_entity(self, name: str, *_: object) -> None:
        raise self.file.error(
            f"XML entities such as {quoted(name)} aren't expanded. Write their text out.", self.line
        )

    def _start(self, tag: str, xml: Attributes) -> None:
        tag = tag.rpartition(":")[2]
        if not self.open and tag not in ("graphml", "graph"):
            raise self.file.error(
                f"this XML starts with {quoted(tag)}, so it isn't GraphML. Export that, or CSV."
            )
        self.open.append((tag, xml))
        self.text.clear()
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

    def _end(self, _: str) -> None:
        tag, xml = self.open.pop()
        text = "".join(self.text).strip()
        self.text.clear()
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
