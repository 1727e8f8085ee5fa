"""Every origin's tree of shortest routes, repaired as candidates close and restored as they reopen."""

import math

import numpy as np

from kmva_tui import Heap, Struct

from ..arrays import NONE, Floats, Indices
from .table import TURN, Table


class Trees(Struct):
    table: Table
    # Per dart:
    lengths: Floats
    closings: Indices
    """How many of its owners are closed."""
    # Per origin, then per node:
    distances: Floats
    parents: Indices
    totals: Floats
    """Per number of closures, then per origin: its trips' distance."""
    # What repairs have overwritten, latest last:
    log_size: int
    log_room: int
    log_places: Indices
    log_parents: Indices
    log_distances: Floats
    log_starts: Indices
    """Per number of closures."""

    heap: Heap
    below: Indices
    marks: Indices
    grown: int
    work: int
    searches: int

    def __init__(self, table: Table) -> None:
        size = table.origin_count * table.node_count
        self.table, self.heap = table, Heap(table.node_count)
        self.lengths, self.closings = table.lengths.copy(), np.zeros(len(table.lengths), np.int32)
        self.distances, self.parents = np.full(size, math.inf), np.full(size, NONE, np.int32)
        self.totals = np.zeros((table.k + 1) * table.origin_count)
        self.below, self.marks = np.zeros((2, table.node_count), np.int32)
        self.log_places, self.log_parents, self.log_distances = (
            self.below[:0],
            self.below[:0],
            self.totals[:0],
        )
        self.log_starts = np.zeros(table.k + 1, np.int32)

    def grow(self) -> bool:
        """The next origin's tree, with nothing closed. Is there time for another?"""
        origin, table = self.grown, self.table
        self.distances[origin * table.node_count + table.roots[origin]] = 0.0
        self.heap.push(table.roots[origin], 0.0)
        self._settle(origin * table.node_count)
        self.totals[origin], self.grown = self._total_of(origin), origin + 1
        return self.grown < table.origin_count and self.work < TURN

    def total(self, depth: int) -> float:
        """Added up as the search does it, so that the two agree to the bit."""
        total, count = 0.0, self.table.origin_count
        for origin in range(count):
            total += self.totals[depth * count + origin]
        return total

    def has_room(self) -> bool:
        """For one more closure."""
        return self.log_size + self.table.origin_count * self.table.node_count <= self.log_room

    def close(self, candidate: int, depth: int) -> float:
        """On top of `depth` others. Returns the total; if that is infinite, only reopening may follow."""
        table, count = self.table, self.table.origin_count
        self.log_starts[depth] = self.log_size
        for at in range(table.dart_starts[candidate], table.dart_starts[candidate + 1]):
            self.closings[table.darts[at]] += 1
            self.lengths[table.darts[at]] = table.closed_lengths[table.darts[at]]
        self.work += count
        for origin in range(count):
            total = self.totals[depth * count + origin]
            moved = self._mark_below(origin * table.node_count, candidate)
            if moved:
                self._repair(origin * table.node_count, moved)
                total = self._total_of(origin)
            if total == math.inf:
                return math.inf
            self.totals[(depth + 1) * count + origin] = total
        return self.total(depth + 1)

    def reopen(self, candidate: int, depth: int) -> None:
        table = self.table
        for at in range(table.dart_starts[candidate], table.dart_starts[candidate + 1]):
            dart = table.darts[at]
            self.closings[dart] -= 1
            if not self.closings[dart]:
                self.lengths[dart] = table.lengths[dart]
        for at in range(self.log_size - 1, self.log_starts[depth] - 1, -1):
            self.distances[self.log_places[at]] = self.log_distances[at]
            self.parents[self.log_places[at]] = self.log_parents[at]
        self.log_size = self.log_starts[depth]

    def _mark_below(self, tree: int, candidate: int) -> int:
        """Only the nodes whose route uses one of the candidate's darts can move. Returns how many."""
        table, count, done = self.table, 0, 0
        for at in range(table.dart_starts[candidate], table.dart_starts[candidate + 1]):
            count = self._mark_head(tree, table.darts[at], count)
        while done < count:
            node = self.below[done]
            done += 1
            for dart in range(table.out_starts[node], table.out_starts[node + 1]):
                count = self._mark_head(tree, dart, count)
        return count

    def _mark_head(self, tree: int, dart: int, count: int) -> int:
        head = self.table.heads[dart]
        if self.parents[tree + head] != dart or self.marks[head]:
            return count
        self.below[count], self.marks[head] = head, 1
        return count + 1

    def _repair(self, tree: int, count: int) -> None:
        table, distances = self.table, self.distances
        for at in range(count):
            node, least, parent = self.below[at], math.inf, NONE
            for place in range(table.in_starts[node], table.in_starts[node + 1]):
                dart = table.in_darts[place]
                there = distances[tree + table.tails[dart]] + self.lengths[dart]
                if there < least and not self.marks[table.tails[dart]]:
                    least, parent = there, dart
            entry = self.log_size + at
            self.log_places[entry], self.log_parents[entry] = tree + node, self.parents[tree + node]
            self.log_distances[entry] = distances[tree + node]
            distances[tree + node], self.parents[tree + node] = least, parent
            if parent != NONE:
                self.heap.push(node, least)
        self.log_size += count
        for at in range(count):
            self.marks[self.below[at]] = 0
        self._settle(tree)

    def _settle(self, tree: int) -> None:
        table, distances, heap = self.table, self.distances, self.heap
        self.searches += 1
        while heap.size:
            node = heap.pop()
            self.work += 10
            for dart in range(table.out_starts[node], table.out_starts[node + 1]):
                head, there = table.heads[dart], distances[tree + node] + self.lengths[dart]
                if there < distances[tree + head]:
                    distances[tree + head], self.parents[tree + head] = there, dart
                    heap.push(head, there)

    def _total_of(self, origin: int) -> float:
        table, total = self.table, 0.0
        for pair in range(table.pair_starts[origin], table.pair_starts[origin + 1]):
            distance = self.distances[origin * table.node_count + table.destinations[pair]]
            total += min(distance, table.caps[pair]) * table.trips[pair]
        return total


def enlarge_log(trees: Trees) -> None:
    """Pages that are never written to take no memory."""
    room = trees.log_room = 2 * (trees.log_size + len(trees.distances))
    for name in "log_places", "log_parents", "log_distances":
        old = getattr(trees, name)
        new = np.empty(room, old.dtype)
        new[: trees.log_size] = old[: trees.log_size]
        setattr(trees, name, new)
