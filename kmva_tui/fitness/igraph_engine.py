"""Shortest routes by igraph's Dijkstra."""

import numpy as np

from kmva_tui.fitness.engine import CUT, Changes, Routes
from kmva_tui.network.model import Floats, Indices
from kmva_tui.problem.digraph import Digraph
from kmva_tui.problem.origins import Origin

_NO_PARENT, _ROOT = -1, -2


class IgraphEngine:
    """Asks igraph for distances and derives the routes, since its own choice among ties is arbitrary."""

    def __init__(self, digraph: Digraph) -> None:
        self._digraph = digraph
        self._lengths = digraph.lengths.copy()
        # NumPy would widen 32-bit indices on every use.
        self._tails, self._heads = digraph.tails.astype(np.intp), digraph.heads.astype(np.intp)

    def search(self, origin: Origin, changes: Changes) -> Routes:
        self._lengths[changes.darts] = changes.lengths
        try:
            (row,) = self._digraph.igraph.distances(
                origin.node, weights=self._lengths.data, algorithm="dijkstra"
            )
            distances = np.fromiter(row, np.float64, len(row))
            arrivals = distances[origin.destinations]
            if (total := origin.total(arrivals)) == np.inf:
                return CUT
            routed = origin.destinations[arrivals <= origin.caps]
            return Routes(total, self._walk_back(routed, self._parents(origin.node, distances)))
        finally:
            self._lengths[changes.darts] = self._digraph.lengths[changes.darts]

    def distances_to(self, target: int) -> Floats:
        graph = self._digraph.igraph
        return np.array(
            graph.distances(target, weights=self._lengths.data, mode="in", algorithm="dijkstra")[0]
        )

    def _parents(self, root: int, distances: Floats) -> Indices:
        """Per node: the dart by which its route arrives."""
        before, after = distances[self._tails], distances[self._heads]
        # Highest first, because the last assignment to a node stands.
        tight = np.flatnonzero((before + self._lengths == after) & (after < np.inf))[::-1]
        rises = before[tight] < after[tight]
        ready, flat = tight[rises], tight[~rises]
        parents = np.full(len(distances), _NO_PARENT, np.int32)
        parents[root] = _ROOT
        while True:
            parents[self._heads[ready]] = ready
            flat = flat[parents[self._heads[flat]] == _NO_PARENT]
            if not len(flat):
                return parents
            ready = flat[parents[self._tails[flat]] != _NO_PARENT]

    def _walk_back(self, destinations: Indices, parents: Indices) -> Indices:
        parent, tails, darts = parents.data, self._tails.data, []
        for node in destinations.tolist():
            while (dart := parent[node]) >= 0:
                darts.append(dart)
                parent[node] = _ROOT  # a later destination's route joins here
                node = tails[dart]
        return np.array(darts, np.int32)
