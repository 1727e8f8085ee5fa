"""What GraphML, GML, JSON and graphs in memory have in common: nodes and arcs, each with attributes."""

from dataclasses import dataclass, field

from kmva_tui.network.model import Flags
from kmva_tui.network.reading.inputs import Input
from kmva_tui.network.reading.nodes import declared_ends
from kmva_tui.network.reading.raw_network import RawNetwork
from kmva_tui.network.reading.tables.records import Records

Attributes = dict[str, str]


@dataclass
class GraphBuilder:
    """Ids and ends are kept apart from attributes, which may have any name."""

    input: Input
    node_ids: list[str] = field(default_factory=list)
    node_rows: list[Attributes] = field(default_factory=list)
    node_places: list[int] = field(default_factory=list)
    tails: list[str] = field(default_factory=list)
    heads: list[str] = field(default_factory=list)
    arc_rows: list[Attributes] = field(default_factory=list)
    arc_places: list[int] = field(default_factory=list)

    def add_node(self, node_id: str, attributes: Attributes, place: int) -> None:
        self.node_ids.append(node_id)
        self.node_rows.append(attributes)
        self.node_places.append(place)

    def add_arc(self, tail: str, head: str, attributes: Attributes, place: int) -> None:
        self.tails.append(tail)
        self.heads.append(head)
        self.arc_rows.append(attributes)
        self.arc_places.append(place)

    def raw(self, format: str, undirected: bool | Flags, crs: str = "") -> RawNetwork:
        if self.input.options.from_column or self.input.options.to_column:
            raise self.input.error(
                "--from-column and --to-column are for tables; these arcs name their own ends."
            )
        arcs = Records.of(self.input, self.arc_rows, self.arc_places)
        nodes = Records.of(self.input, self.node_rows, self.node_places)
        ends = declared_ends(arcs, self.tails, self.heads, nodes, self.node_ids, crs)
        return RawNetwork(format, arcs, ends, undirected, states_direction=True)
