"""The path from the root of the search tree to the branch at hand."""

from collections.abc import Iterable

import numpy as np

from kmva_tui import Struct

from ..arrays import NONE, Floats, Indices, Longs, Words, exclude, holds, include, words_for
from .finder import Finder
from .graph import Graph
from .pool import Pool

FIRST_LEVELS = 12
RECENT = 8
_PER_LEVEL = ("chosen", "chosen_at", "left", "shares", "open", "needed", "blamed", "is_shared", "kept")


class Branches(Struct):
    """A level's branch is the sets that hold the candidates chosen above it, and otherwise only *open* ones.

    It chooses one more, and *spares* it: the sets that hold it are all in the branch below, so here it is no
    longer open.
    """

    graph: Graph
    pool: Pool
    finder: Finder
    depth: int
    level_room: int
    stride: int
    """The words in one level's set of candidates."""
    # Per level:
    chosen: Indices
    chosen_at: Longs
    left: Floats
    """What may still be spent."""
    shares: Floats
    """A guess at the share of the whole tree that is left here, apart from the branch below."""
    open: Words
    needed: Words
    """The candidates that could lift a route on which the branch below has relied."""
    blamed: Indices
    """1 if the branch below has relied on a cut or a tie that holds the chosen one."""
    is_shared: Indices
    """1 if another lane has taken this branch, but for the sets that hold one of `kept`."""
    kept: Words

    undefended: Words
    """What is open at the root."""
    levels_of: Indices
    """Per candidate: the level at which it is chosen, or NONE."""
    recent: Indices
    """The last routes relied on."""
    reliances: int
    clock: int
    work: int

    def __init__(self, finder: Finder) -> None:
        self.finder, self.graph, self.level_room = finder, finder.graph, FIRST_LEVELS
        self.stride, self.recent = words_for(self.graph.candidate_count), np.zeros(RECENT, np.int32)
        self.chosen, self.blamed, self.is_shared = np.zeros((3, FIRST_LEVELS), np.int32)
        self.chosen_at = np.zeros(FIRST_LEVELS, np.int64)
        self.left, self.shares = np.zeros((2, FIRST_LEVELS))
        self.open, self.needed, self.kept = np.zeros((3, FIRST_LEVELS * self.stride), np.uint64)
        self.levels_of = np.full(self.graph.candidate_count, NONE, np.int32)
        self.defend(())

    def defend(self, candidates: Iterable[int]) -> None:
        """From the next start on."""
        self.undefended = np.full(self.stride, 2**64 - 1, np.uint64)
        for candidate in candidates:
            self.undefended[candidate >> 6] ^= np.uint64(1 << (candidate & 63))

    def confine(self, candidates: Iterable[int]) -> None:
        """As if all others were defended."""
        self.defend(candidates)
        self.undefended = np.invert(self.undefended)

    def start(self) -> None:
        while self.depth:
            self._reopen_last()
        np.asarray(self.open)[: self.stride] = self.undefended
        self.left[0], self.shares[0], self.is_shared[0] = self.graph.allowance, 1.0, 0

    def is_at_last_level(self) -> bool:
        return self.depth + 1 == self.level_room

    def deepen(self) -> None:
        for name in _PER_LEVEL:
            setattr(self, name, np.append(getattr(self, name), np.zeros_like(getattr(self, name))))
        self.level_room *= 2

    def is_open(self, level: int, candidate: int) -> bool:
        return holds(self.open, level * self.stride, candidate)

    def may_close(self, candidate: int) -> bool:
        return self.is_open(self.depth, candidate) and self.graph.costs[candidate] <= self.left[self.depth]

    def spare(self, candidate: int) -> None:
        exclude(self.open, self.depth * self.stride, candidate)

    def spare_all_but(self, slots: Indices, count: int) -> None:
        # The next level's set is free until the next descent.
        start, below = self.depth * self.stride, (self.depth + 1) * self.stride
        for word in range(self.stride):
            self.open[below + word] = 0
        for at in range(count):
            include(self.open, below, self.pool.candidates[slots[at]])
        for word in range(self.stride):
            self.open[start + word] &= self.open[below + word]
        self.work += self.stride + count

    def descend(self, candidate: int, share: float) -> None:
        self.spare(candidate)
        level, stride = self.depth, self.stride
        self.depth, self.clock, self.levels_of[candidate] = level + 1, self.clock + 1, level
        self.chosen[level], self.chosen_at[level], self.blamed[level] = candidate, self.clock, 0
        self.left[level + 1], self.is_shared[level + 1] = self.left[level] - self.graph.costs[candidate], 0
        self.shares[level + 1] = share * self.shares[level]
        self.shares[level] -= self.shares[level + 1]
        for word in range(level * stride, (level + 1) * stride):
            self.open[word + stride], self.needed[word] = self.open[word], 0
        # A set with another of its series, and without it, does just the same as a set below.
        other = self.graph.next_in_series[candidate]
        while other != candidate:
            exclude(self.open, level * stride, other)
            other = self.graph.next_in_series[other]
        self.finder.set_closed(candidate, True)
        self.work += 100 + stride

    def first_open(self, candidate: int) -> int:
        """Of its series. Known ties are spelt with those."""
        first, other = candidate, self.graph.next_in_series[candidate]
        while other != candidate:
            if other < first and self.is_open(self.depth, other):
                first = other
            other = self.graph.next_in_series[other]
        return first

    def rely_on(self, route: int) -> None:
        """Note, at each level that hasn't yet, that sets were ruled out because this route stays short."""
        pool, graph = self.pool, self.graph
        for level in range(self.depth - 1, -1, -1):
            if self.chosen_at[level] <= pool.relied_at[route]:
                break
            # A route that bears the chosen one's delay can bear one that is no longer instead.
            chosen = self.chosen[level]
            bearable = graph.least_delays[chosen] if pool.is_on(route, chosen) else 0.0
            for at in range(pool.starts[route], pool.starts[route + 1]):
                if bearable == 0 or graph.most_delays[pool.members[at]] > bearable:
                    include(self.needed, level * self.stride, pool.members[at])
            self.work += 2 * (pool.starts[route + 1] - pool.starts[route])
        pool.relied_at[route], self.recent[self.reliances % RECENT] = self.clock, route
        self.reliances += 1
        pool.touch(route)

    def ascend(self) -> None:
        """Leave a branch that is ruled out, and spare every candidate, no cheaper, that it never needed.

        Put such a candidate in the chosen one's place, and the same routes stay short. That fails only if the
        branch relied on a cut or a tie, which the other candidate may not make.
        """
        self._reopen_last()
        level, pool, costs = self.depth, self.pool, self.graph.costs
        start, cost = level * self.stride, costs[self.chosen[level]]
        if self.blamed[level]:
            return
        if cost == self.graph.cheapest:
            for word in range(start, start + self.stride):
                self.open[word] &= self.needed[word]
            return
        for slot in range(pool.slot_count):
            if costs[pool.candidates[slot]] >= cost and not holds(self.needed, start, pool.candidates[slot]):
                self.spare(pool.candidates[slot])
        self.work += 2 * pool.slot_count

    def note_twins(self, candidate: int) -> None:
        """Before it is chosen. Its *twins* lie on every short route that it does."""
        pool, start = self.pool, self.depth * self.stride
        for word in range(start, start + self.stride):
            self.kept[word] = 0
        route = pool.newest_short(candidate, NONE)
        for at in range(pool.starts[route], pool.starts[route + 1]):
            if (
                self.is_open(self.depth, pool.members[at])
                and pool.newest_short(candidate, pool.members[at]) == NONE
            ):
                include(self.kept, start, pool.members[at])
        self.work += self.stride + 2 * (pool.starts[route + 1] - pool.starts[route])

    def take_over(self, other: "Branches", level: int) -> None:
        """Take what is left of another lane's branch at this level, but for the sets that hold a twin.

        The other keeps those, since it will probably rule them out for nothing.
        """
        while self.depth:
            self._reopen_last()
        for name in _PER_LEVEL:
            setattr(self, name, getattr(other, name).copy())
        self.depth, self.level_room, self.clock = level, other.level_room, other.clock
        self.pool.relied_at[:] = 0
        for above, candidate in enumerate(self.chosen[:level].tolist()):
            self.levels_of[candidate] = above
            self.finder.set_closed(candidate, True)
        words = slice(level * self.stride, (level + 1) * self.stride)
        other.kept[words] &= 0 if other.blamed[level] else ~other.needed[words]
        self.open[words] &= ~other.kept[words]
        other.is_shared[level], other.shares[level], self.shares[:level] = 1, 0.0, 0.0

    def kept_candidate(self, preferred: int) -> int:
        """Of a shared branch: one that it has yet to try, or NONE."""
        start = self.depth * self.stride
        if holds(self.kept, start, preferred):
            return preferred
        for word in range(self.stride):
            rest = self.kept[start + word] & self.open[start + word]
            while rest:
                bit: int = rest.bit_length() - 1
                rest ^= 1 << bit
                if self.may_close(64 * word + bit):
                    return 64 * word + bit
        return NONE

    def _reopen_last(self) -> None:
        self.depth -= 1
        self.levels_of[self.chosen[self.depth]] = NONE
        self.finder.set_closed(self.chosen[self.depth], False)
