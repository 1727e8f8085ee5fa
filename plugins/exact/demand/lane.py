"""A depth-first search for the sets that reach a goal, in steps that can be paused."""

import math

import numpy as np

from kmva_tui import Heap, Struct

from ..arrays import Floats, Indices
from .backups import Backups
from .stakes import Stakes
from .table import Table
from .trees import Trees

# What a lane does next; or, from DONE on, why it has stopped.
LISTING, BRANCHING, DONE, FOUND, OUT_OF_ROOM = range(5)


class Lane(Struct):
    """Each level closes its choices in turn, highest stake first, and then spares them."""

    table: Table
    trees: Trees
    backups: Backups
    stakes: Stakes

    status: int
    pause_at: int
    visits: int
    to_tie: float
    to_beat: float
    """The goal of a set that holds one of the ties."""

    size: int
    """The most closures in its sets."""
    fixed_count: int
    """They all hold the first so many of `closed`."""
    depth: int
    # Per level:
    closed: Indices
    totals: Floats
    lefts: Floats
    """Of the allowance."""
    closures: Indices
    """The most that may follow."""
    firsts: Indices
    nexts: Indices
    root_end: int
    """The lane leaves the first level's choices from here on to others."""
    # The choices of all levels, one after another:
    room: int
    choices: Indices
    choice_stakes: Floats
    spared: Indices
    """Per candidate."""
    ranking: Heap
    candidate_count: int

    def __init__(self, trees: Trees, backups: Backups) -> None:
        self.table = table = trees.table
        self.trees, self.backups, self.stakes = trees, backups, Stakes(trees, backups)
        self.closed, self.closures, self.firsts, self.nexts = np.zeros((4, table.k + 2), np.int32)
        self.totals, self.lefts = np.zeros((2, table.k + 1))
        self.totals[0], self.lefts[0], self.size = trees.total(0), table.allowance, table.k
        self.candidate_count = self.room = count = len(table.costs)
        self.choices, self.spared = np.zeros((2, count), np.int32)
        self.choice_stakes, self.ranking = np.zeros(count), Heap(count)

    def step(self) -> bool:
        if self.status == LISTING and self.depth < self.fixed_count:
            self._list_fixed()
        elif self.status == LISTING:
            self._list_choices()
        else:
            self._branch()
        return self.status < DONE and self.trees.work < self.pause_at

    def reach(self, depth: int, first: int) -> float:
        """The most that a level's set can come to with its choices from this one on."""
        total = self.totals[depth]
        for at in range(first, min(first + self.closures[depth], self.firsts[depth + 1])):
            total += self.choice_stakes[at]
        return float(total)

    def _goal(self) -> float:
        return self.to_beat if self.totals[self.depth] >= self.to_tie else self.to_tie

    def _list_fixed(self) -> None:
        depth = self.depth
        self.choices[depth], self.choice_stakes[depth] = self.closed[depth], math.inf
        self.closures[depth], self.nexts[depth], self.firsts[depth + 1] = 1, depth, depth + 1
        self.status = BRANCHING

    def _list_choices(self) -> None:
        table, stakes, depth = self.table, self.stakes, self.depth
        count, left, closures = self.firsts[depth], self.lefts[depth], self.size - depth
        if table.cheapest * closures > left:
            closures = min(closures, int(left / table.cheapest * (1 + 1e-9)))
        self.closures[depth], self.nexts[depth], stakes.count = closures, count, 0
        if closures and self.totals[depth] < math.inf:
            stakes.weigh(closures)
        for at in range(stakes.count):
            candidate = stakes.staked[at]
            if not self.spared[candidate] and table.costs[candidate] <= left:
                self.ranking.push(candidate, -stakes.amounts[candidate])
            stakes.amounts[candidate] = 0.0
        # A candidate that falls short even with the best of the others is in no set of interest.
        others = 0.0
        while self.ranking.size and self.totals[depth] + others - self.ranking.keys[0] >= (
            self._goal() if count - self.firsts[depth] >= closures - 1 else 0.0
        ):
            self.choice_stakes[count] = -self.ranking.keys[0]
            self.choices[count] = self.ranking.pop()
            count += 1
            if count - self.firsts[depth] < closures:
                others += self.choice_stakes[count - 1]
        self.ranking.clear()
        self.firsts[depth + 1], self.status = count, BRANCHING

    def _branch(self) -> None:
        depth, at = self.depth, self.nexts[self.depth]
        end = self.firsts[depth + 1] if depth else min(self.firsts[1], self.root_end)
        if at >= end or self.reach(depth, at) < self._goal():
            self._go_back()
        elif not self.trees.has_room() or self.firsts[depth + 1] + self.candidate_count > self.room:
            self.status = OUT_OF_ROOM
        else:
            self._close(self.choices[at])

    def _close(self, candidate: int) -> None:
        depth = self.depth
        self.closed[depth], self.spared[candidate] = candidate, 1
        self.nexts[depth] += 1
        self.backups.spoil(candidate, 1)
        total = self.trees.close(candidate, depth)
        # Closing more never mends a cut, so one that doesn't count ends the branch.
        is_found = total >= self._goal() and (total < math.inf or self.table.cuts_count)
        self.totals[depth + 1], self.lefts[depth + 1] = total, self.lefts[depth] - self.table.costs[candidate]
        self.depth, self.visits, self.status = depth + 1, self.visits + 1, FOUND if is_found else LISTING

    def _go_back(self) -> None:
        depth = self.depth
        if not depth:
            self.status = DONE
            return
        for at in range(self.firsts[depth], self.nexts[depth]):
            self.spared[self.choices[at]] = 0
        self.depth = depth - 1
        self.trees.reopen(self.closed[depth - 1], depth - 1)
        self.backups.spoil(self.closed[depth - 1], -1)
