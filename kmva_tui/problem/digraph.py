"""The plain directed graph on which routes are searched."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import igraph
import numpy as np

from kmva_tui.errors import InputError
from kmva_tui.network.demand import Area
from kmva_tui.network.model import Floats, Indices, Network
from kmva_tui.problem.tolerance import MAX_AMOUNT

NO_ARC = -1


@dataclass(frozen=True, eq=False)
class Digraph:
    """A *dart* is one direction of a usable arc. Darts are sorted by tail, and there are no loops.

    A zone is split in two: routes leave from the node itself and arrive at a copy that nothing leaves.
    An area is a *gate*: a node with darts of length 0 to all of the area's nodes, or from them.
    """

    node_count: int
    tails: Indices
    heads: Indices
    lengths: Floats
    arcs: Indices
    """Per dart: its arc in the network, or NO_ARC at a gate."""
    arrivals: Indices
    """Per node of the network: where routes to it end."""
    nodes: Indices
    """Per node of this graph: its node in the network. For a gate, one of them."""
    gates: Mapping[int, Area] = field(default_factory=dict)

    @classmethod
    def of(cls, network: Network) -> "Digraph":
        forward = np.flatnonzero(np.isfinite(network.lengths) & (network.tails != network.heads))
        backward = forward[network.undirected[forward]]
        if network.back_lengths is not None:
            backward = backward[np.isfinite(network.back_lengths[backward])]
        tails = np.concatenate([network.tails[forward], network.heads[backward]])
        heads = np.concatenate([network.heads[forward], network.tails[backward]])
        order = np.argsort(tails, kind="stable")
        arcs = np.concatenate([forward, backward])[order].astype(np.int32)

        arrivals = np.arange(network.node_count, dtype=np.int32)
        zones = arrivals[:0] if network.zones is None else arrivals[network.zones]
        nodes = np.concatenate([arrivals, zones])
        arrivals[zones] = np.arange(network.node_count, len(nodes))
        lengths = network.lengths[arcs]
        if network.back_lengths is not None:
            lengths = np.concatenate([network.lengths[forward], network.back_lengths[backward]])[order]
        if lengths.max(initial=0) > MAX_AMOUNT:
            raise InputError(
                f"{network.name} has a length too large to add up. For an unusable link, write inf."
            )
        return cls(len(nodes), tails[order], arrivals[heads[order]], lengths, arcs, arrivals, nodes)

    def with_gates(self, entries: Sequence[Area], exits: Sequence[Area]) -> "Digraph":
        """The gates are numbered after the other nodes, entries first."""
        if not entries and not exits:
            return self
        gates = dict(enumerate([*entries, *exits], self.node_count))
        first_exit = self.node_count + len(entries)
        darts = np.array(
            [
                (gate, node) if gate < first_exit else (self.arrivals[node], gate)
                for gate, area in gates.items()
                for node in area.nodes
            ],
            np.int32,
        )
        tails = np.append(self.tails, darts[:, 0])
        order = np.argsort(tails, kind="stable")
        return replace(
            self,
            node_count=self.node_count + len(gates),
            tails=tails[order],
            heads=np.append(self.heads, darts[:, 1])[order],
            lengths=np.append(self.lengths, np.zeros(len(darts)))[order],
            arcs=np.append(self.arcs, np.full(len(darts), NO_ARC, np.int32))[order],
            nodes=np.append(self.nodes, np.array([area.nodes[0] for area in gates.values()], np.int32)),
            gates=gates,
        )

    def __getstate__(self) -> dict[str, object]:
        """igraph builds a graph faster than it unpickles one."""
        return {name: value for name, value in vars(self).items() if name != "igraph"}

    def on_arcs(self, darts: Indices) -> Indices:
        """Without the gates' darts."""
        return np.compress(self.arcs[darts] != NO_ARC, darts)

    def network_nodes(self, nodes: Indices) -> Indices:
        """With all of a gate's."""
        areas = [
            self.gates[node].nodes for node in nodes[nodes >= self.node_count - len(self.gates)].tolist()
        ]
        return np.concatenate([self.nodes[nodes], *areas])

    @cached_property
    def igraph(self) -> igraph.Graph:
        """Built once, with one edge per dart. Closures change the weights passed to it, never the graph."""
        # Pairs of ints load three times faster than an array does.
        edges = zip(self.tails.tolist(), self.heads.tolist(), strict=True)
        return igraph.Graph(n=self.node_count, edges=edges, directed=True)

    @cached_property
    def out_starts(self) -> Indices:
        """Per node, and one more: its first dart."""
        return _starts(self.tails, self.node_count)

    @cached_property
    def in_darts(self) -> Indices:
        """The darts, sorted by head."""
        return np.argsort(self.heads, kind="stable").astype(np.int32)

    @cached_property
    def in_starts(self) -> Indices:
        """Per node, and one more: where the darts that enter it start in `in_darts`."""
        return _starts(self.heads, self.node_count)

    @cached_property
    def longest_route(self) -> float:
        """No route is longer: it leaves each node at most once."""
        longest = np.zeros(self.node_count)
        np.maximum.at(longest, self.tails, self.lengths)
        return float(longest.sum())


def _starts(nodes: Indices, size: int) -> Indices:
    return np.cumsum(np.bincount(nodes + 1, minlength=size + 1), dtype=np.int32)
