"""One pair's shortest route, with some candidates closed."""

import math

import numpy as np

from kmva_tui import Heap, Struct

from ..arrays import Floats, Indices
from .table import Table


class PairSearch(Struct):
    """A* from the destination back to the origin, whose intact tree is the guide."""

    table: Table
    guides: Floats
    """Per origin, then per node."""
    origin: int
    pair: int
    # Per dart:
    closed_lengths: Floats
    closings: Indices
    # Per node:
    distances: Floats
    onward: Indices
    reached: Indices
    heap: Heap
    work: int
    searches: int

    def __init__(self, table: Table, guides: Floats, closed_lengths: Floats) -> None:
        self.table, self.guides, self.heap = table, guides, Heap(table.node_count)
        self.closed_lengths, self.closings = closed_lengths, np.zeros(len(closed_lengths), np.int32)
        self.distances = np.full(table.node_count, math.inf)
        self.onward, self.reached = np.zeros((2, table.node_count), np.int32)

    def close(self, candidate: int, change: int) -> None:
        """Or, with a change of -1, reopen."""
        for at in range(self.table.dart_starts[candidate], self.table.dart_starts[candidate + 1]):
            self.closings[self.table.darts[at]] += change

    def search(self) -> float:
        """Infinite if no route is left within the pair's cap."""
        table, distances, heap = self.table, self.distances, self.heap
        guide, root, end = (
            self.origin * table.node_count,
            table.roots[self.origin],
            table.destinations[self.pair],
        )
        distances[end], self.reached[0], count = 0.0, end, 1
        heap.push(end, 0.0)
        while heap.size:
            node = heap.pop()
            if node == root:
                break
            self.work += 10
            for place in range(table.in_starts[node], table.in_starts[node + 1]):
                dart = table.in_darts[place]
                length = self.closed_lengths[dart] if self.closings[dart] else table.lengths[dart]
                tail, there = table.tails[dart], distances[node] + length
                if there < distances[tail] and there + self.guides[guide + tail] < table.caps[self.pair]:
                    if distances[tail] == math.inf:
                        self.reached[count] = tail
                        count += 1
                    distances[tail], self.onward[tail] = there, dart
                    heap.push(tail, there + self.guides[guide + tail])
        heap.clear()
        self.searches += 1
        found = float(distances[root])
        for at in range(count):
            distances[self.reached[at]] = math.inf
        return found

    def list_route(self, candidates: Indices, count: int) -> int:
        """Appends those on the route just found. Returns the new count."""
        table, node = self.table, self.table.roots[self.origin]
        while node != table.destinations[self.pair]:
            dart = self.onward[node]
            for at in range(table.owner_starts[dart], table.owner_starts[dart + 1]):
                candidates[count] = table.owners[at]
                count += 1
            node = table.heads[dart]
        return count
