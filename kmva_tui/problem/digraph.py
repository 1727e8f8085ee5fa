"""The plain directed graph on which routes are searched."""

from dataclasses import dataclass
from functools import cached_property

import igraph
import numpy as np

from kmva_tui.errors import InputError
from kmva_tui.network.model import Floats, Indices, Network
from kmva_tui.problem.tolerance import MAX_AMOUNT


@dataclass(frozen=True, eq=False)
class Digraph:
    """A *dart* is one direction of a usable arc. Darts are sorted by tail, and there are no loops.

    A zone is split in two: routes leave from the node itself and arrive at a copy that nothing leaves.
    """

    node_count: int
    tails: Indices
    heads: Indices
    lengths: Floats
    arcs: Indices
    """Per dart: its arc in the network."""
    arrivals: Indices
    """Per node of the network: where routes to it end."""
    nodes: Indices
    """Per node of this graph: its node in the network."""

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
