"""Searching the network for a route."""

import numpy as np

from kmva_tui import Heap, Struct

from ..arrays import NONE, Floats, Indices
from .graph import Graph
from .pool import Pool

WORK_PER_STEP = 130
_SETTLED = -1.0


class Finder(Struct):
    """A* from the source, guided by the intact distances to the target: closing and tolls only lengthen."""

    graph: Graph
    pool: Pool
    lengths: Floats
    """Per dart, with the branch's candidates closed."""
    tolls: Floats
    """Per slot of the pool."""
    route: Indices
    """The darts of the last route found, from the target back."""
    size: int
    # Per node:
    prices: Floats
    """The distance with tolls."""
    distances: Floats
    parents: Indices
    reached: Indices
    reached_count: int
    heap: Heap

    searches: int
    usual_work: float
    """Of a search of the whole network."""
    work: int

    def __init__(self, graph: Graph) -> None:
        self.graph, self.lengths, size = graph, graph.lengths.copy(), graph.node_count
        self.prices, self.distances, self.heap = np.full(size, np.inf), np.zeros(size), Heap(size)
        self.route, self.parents, self.reached = np.zeros((3, size + 1), np.int32)

    def set_closed(self, candidate: int, is_closed: bool) -> None:
        graph = self.graph
        for at in range(graph.dart_starts[candidate], graph.dart_starts[candidate + 1]):
            dart = graph.darts[at]
            self.lengths[dart] = graph.closed_lengths[dart] if is_closed else graph.lengths[dart]

    def shortest(self) -> float:
        """The length of a shortest route, or infinity if there is none."""
        return self._find(np.inf, False, 1.0, False)

    def short(self, haste: float, pooled_only: bool) -> float:
        """The length of a short route that pays few tolls. Infinity proves nothing: it may miss one.

        Haste above 1 draws it to the target sooner. Pooled routes cross each other, so their darts alone
        make many new ones, in a small part of a large network.
        """
        return self._find(self.pool.goal, True, haste, pooled_only)

    def _find(self, goal: float, is_tolled: bool, haste: float, pooled_only: bool) -> float:
        graph, prices, heap = self.graph, self.prices, self.heap
        prices[graph.source] = self.distances[graph.source] = 0.0
        self.reached[0], self.reached_count, work = graph.source, 1, 0
        heap.push(graph.source, 0.0)
        while heap.size and heap.keys[0] < prices[graph.target]:
            self._leave(heap.pop(), goal, is_tolled, haste, pooled_only)
            work += WORK_PER_STEP
        length = self._walk_back()
        heap.clear()
        for at in range(self.reached_count):
            prices[self.reached[at]] = np.inf
        if not pooled_only:
            self.searches += 1
            self.usual_work += (work - self.usual_work) / 8
        self.work += work
        return length

    def _leave(self, node: int, goal: float, is_tolled: bool, haste: float, pooled_only: bool) -> None:
        graph, prices, slots = self.graph, self.prices, self.pool.slots
        distance, price, prices[node] = self.distances[node], prices[node], _SETTLED
        for dart in range(graph.out_starts[node], graph.out_starts[node + 1]):
            head, length = graph.heads[dart], self.lengths[dart]
            there = price + length
            if there >= prices[head] or distance + length + graph.potentials[head] >= goal:
                continue
            owner = graph.owners[dart]
            if is_tolled and owner != NONE:
                if slots[owner] != NONE:
                    there += self.tolls[slots[owner]]
                elif pooled_only:
                    continue
            if there < prices[head]:
                self.reached[self.reached_count] = head
                self.reached_count += prices[head] == np.inf
                prices[head], self.distances[head], self.parents[head] = there, distance + length, dart
                self.heap.push(head, there + haste * graph.potentials[head])

    def _walk_back(self) -> float:
        graph, node, self.size = self.graph, self.graph.target, 0
        if self.prices[node] == np.inf:
            return np.inf
        while node != graph.source:
            self.route[self.size] = self.parents[node]
            self.size += 1
            node = graph.tails[self.parents[node]]
        return float(self.distances[graph.target])
