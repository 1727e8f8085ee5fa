"""The most that closing each candidate could add."""

import math

import numpy as np

from kmva_tui import Struct

from ..arrays import NONE, Floats, Indices
from .backups import Backups
from .trees import Trees


class Stakes(Struct):
    """A trip loses only if a closure lies on its present route, and then no more than its worst case. So a
    candidate's stake is that of the trips on it, and a set adds at most the sum of its members' stakes."""

    trees: Trees
    backups: Backups
    amounts: Floats
    """Per candidate. Whoever reads one sets it back to 0."""
    count: int
    staked: Indices
    """The candidates with an amount."""
    # Per node, for the trips that end at it or beyond:
    losses: Floats
    trips: Floats
    order: Indices

    def __init__(self, trees: Trees, backups: Backups) -> None:
        table = trees.table
        self.trees, self.backups = trees, backups
        self.amounts, self.staked = np.zeros(len(table.costs)), np.zeros(len(table.costs), np.int32)
        self.losses, self.trips = np.zeros((2, table.node_count))
        self.order = np.zeros(table.node_count, np.int32)

    def weigh(self, closures: int) -> None:
        """For so many more closures."""
        self.count = 0
        for origin in range(self.trees.table.origin_count):
            self._pass_back(origin * self.trees.table.node_count, self._place_trips(origin, closures))

    def _place_trips(self, origin: int, closures: int) -> int:
        """Lists the nodes on the routes, each after its parent. Returns how many."""
        trees, table, count = self.trees, self.trees.table, 0
        tree = origin * table.node_count
        for pair in range(table.pair_starts[origin], table.pair_starts[origin + 1]):
            worst, end = self.backups.worst(pair, closures), table.destinations[pair]
            if worst <= trees.distances[tree + end]:
                continue
            first, node = count, end
            while trees.parents[tree + node] != NONE and not trees.marks[node]:
                self.order[count], trees.marks[node] = node, 1
                self.losses[node] = self.trips[node] = 0.0
                node = table.tails[trees.parents[tree + node]]
                count += 1
            for at in range((count - first) // 2):
                one, other = first + at, count - 1 - at
                self.order[one], self.order[other] = self.order[other], self.order[one]
            loss = table.unbounded if worst == math.inf else worst - trees.distances[tree + end]
            self.losses[end] += table.trips[pair] * loss
            self.trips[end] += table.trips[pair]
        trees.work += 2 * count + table.pair_starts[origin + 1] - table.pair_starts[origin]
        return count

    def _pass_back(self, tree: int, count: int) -> None:
        trees, table = self.trees, self.trees.table
        for at in range(count - 1, -1, -1):
            node = self.order[at]
            dart = trees.parents[tree + node]
            trees.marks[node] = 0
            self.losses[table.tails[dart]] += self.losses[node]
            self.trips[table.tails[dart]] += self.trips[node]
            # A trip can also keep to its route, and put up with the delay.
            stake = min(
                self.losses[node], self.trips[node] * (table.closed_lengths[dart] - trees.lengths[dart])
            )
            if stake > 0:
                for place in range(table.owner_starts[dart], table.owner_starts[dart + 1]):
                    owner = table.owners[place]
                    if self.amounts[owner] == 0:
                        self.staked[self.count] = owner
                        self.count += 1
                    self.amounts[owner] += stake
