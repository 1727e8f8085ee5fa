"""The routes found so far, and which of them are still short in the branch at hand."""

import numpy as np

from kmva_tui import Struct

from ..arrays import NONE, Floats, Indices, Longs, Words, holds, include
from .graph import Graph

# More routes save searches, but slow every branch.
WORDS = 8
CAPACITY = 64 * WORDS
# Beyond this many grains, rounding up gains nothing.
MOST_GRAINS = 1e9
# A need of whole grains is kept this far under them, so that rounding can't leave some of it unmet.
JUST_UNDER = 1 - 1e-11


class Pool(Struct):
    """A route's *members* are the candidates on it. Each has a *slot*, which holds the routes through it.

    A route is *short* if it falls short of the goal, and its *need* is the delay that would make that up.
    """

    graph: Graph
    goal: float
    longest: int
    """The most darts in a route that it has room for."""
    # Per route:
    count: int
    starts: Indices
    lengths: Floats
    intact_needs: Floats
    needs: Floats
    intact_short: Words
    short: Words
    used_at: Longs
    relied_at: Longs
    """On the clock of `Branches`."""
    # Per member of a route:
    member_room: int
    members: Indices
    member_slots: Indices
    # Per slot:
    slot_count: int
    slot_room: int
    candidates: Indices
    routes: Words
    route_counts: Indices

    slots: Indices
    """Per candidate: its slot, or NONE."""
    clock: int
    work: int

    def __init__(self, graph: Graph, longest: int) -> None:
        self.graph, self.longest, self.member_room = graph, longest, CAPACITY // 2 * longest
        self.slot_room = min(graph.candidate_count, 16 * longest) + longest
        self.starts = np.zeros(CAPACITY + 1, np.int32)
        self.lengths, self.intact_needs, self.needs = np.zeros((3, CAPACITY))
        self.intact_short, self.short = np.zeros((2, WORDS), np.uint64)
        self.used_at, self.relied_at = np.zeros((2, CAPACITY), np.int64)
        self.members, self.member_slots = np.zeros((2, self.member_room), np.int32)
        self.candidates, self.route_counts = np.zeros((2, self.slot_room), np.int32)
        self.routes = np.zeros(self.slot_room * WORDS, np.uint64)
        self.slots = np.full(graph.candidate_count, NONE, np.int32)

    def take_stock(self, closed: Indices, size: int, goal: float) -> None:
        """Find the short routes and their needs, with so many of these candidates closed."""
        if goal != self.goal:
            self.goal = goal
            self._measure_all()
        for word in range(WORDS):
            self.short[word] = self.intact_short[word]
        for route in range(self.count):
            self.needs[route] = self.intact_needs[route]
        for level in range(size):
            if self.slots[closed[level]] != NONE:
                self._delay_routes(self.slots[closed[level]], self.graph.most_delays[closed[level]])
        self.work += 50 + self.count // 4

    def need_at(self, length: float) -> float:
        """Delays come in whole grains, so a route that needs part of one needs all of it."""
        need, grain = self.goal - length, self.graph.grain
        if not 0 < need < grain * MOST_GRAINS:
            return need
        grains = int(need / grain)
        return grain * (grains + (grain * grains < need)) * JUST_UNDER

    def newest_short(self, through: int, missing: int) -> int:
        """Of those through one member and not another. Either may be NONE, and so may the answer."""
        for word in range(WORDS - 1, -1, -1):
            rest = self.short[word]
            if through != NONE:
                rest &= self.routes[self.slots[through] * WORDS + word]
            if missing != NONE:
                rest &= ~self.routes[self.slots[missing] * WORDS + word]
            if rest:
                return int(64 * word + rest.bit_length() - 1)
        return NONE

    def short_count(self, slot: int) -> int:
        count = 0
        for word in range(WORDS):
            count += (self.routes[slot * WORDS + word] & self.short[word]).bit_count()
        self.work += 3 * WORDS
        return count

    def busyness(self, slot: int) -> float:
        """The share of all the routes that pass through it."""
        return float(self.route_counts[slot] / self.count)

    def is_on(self, route: int, candidate: int) -> bool:
        slot = self.slots[candidate]
        return slot != NONE and holds(self.routes, slot * WORDS, route)

    def touch(self, route: int) -> None:
        self.clock += 1
        self.used_at[route] = self.clock

    def has_room(self) -> bool:
        fits = self.starts[self.count] + self.longest <= self.member_room
        return self.count < CAPACITY and fits and self.slot_count + self.longest <= self.slot_room

    def add(self, darts: Indices, size: int, closed_length: float) -> int:
        """A route with its length in the branch at hand. Returns its number."""
        route, graph, length = self.count, self.graph, 0.0
        end = self.starts[route]
        for at in range(size):
            length += graph.lengths[darts[at]]
            owner = graph.owners[darts[at]]
            if owner != NONE and graph.most_delays[owner] > 0:
                end = self._enter(route, owner, end)
        self.count, self.starts[route + 1], self.lengths[route], self.relied_at[route] = (
            route + 1,
            end,
            length,
            0,
        )
        self.touch(route)
        self._measure(route)
        self.needs[route] = self.need_at(closed_length)
        if self.needs[route] > 0:
            include(self.short, 0, route)
        self.work += 15 * size
        return route

    def make_room(self) -> None:
        """Forget the half of the routes that was used least lately. The others get new numbers and slots."""
        while not self.has_room():
            since, count = self._median_use(), self.count
            for slot in range(self.slot_count):
                self.slots[self.candidates[slot]] = NONE
            self.count = self.slot_count = end = 0
            for old in range(count):
                if self.used_at[old] > since:
                    end = self._renumber(old, end)
            self.starts[self.count] = end
            self._measure_all()
            self.work += 10 * end

    def _renumber(self, old: int, end: int) -> int:
        route, first, last = self.count, self.starts[old], self.starts[old + 1]
        self.count += 1
        self.lengths[route], self.starts[route] = self.lengths[old], end
        self.used_at[route], self.relied_at[route] = self.used_at[old], self.relied_at[old]
        for at in range(first, last):
            end = self._enter(route, self.members[at], end)
        return end

    def _enter(self, route: int, candidate: int, end: int) -> int:
        """Make the candidate the route's next member. Returns where its members now end."""
        slot = self.slots[candidate]
        if slot == NONE:
            slot = self.slot_count
            self.slot_count += 1
            self.slots[candidate], self.candidates[slot], self.route_counts[slot] = slot, candidate, 0
            for word in range(WORDS):
                self.routes[slot * WORDS + word] = 0
        include(self.routes, slot * WORDS, route)
        self.members[end], self.member_slots[end] = candidate, slot
        self.route_counts[slot] += 1
        return end + 1

    def _measure_all(self) -> None:
        for word in range(WORDS):
            self.intact_short[word] = 0
        for route in range(self.count):
            self._measure(route)

    def _measure(self, route: int) -> None:
        self.intact_needs[route] = self.need_at(self.lengths[route])
        if self.intact_needs[route] > 0:
            include(self.intact_short, 0, route)

    def _delay_routes(self, slot: int, delay: float) -> None:
        for word in range(WORDS):
            rest = self.routes[slot * WORDS + word] & self.short[word]
            if delay == np.inf:
                self.short[word] ^= rest
                continue
            while rest:
                bit = rest.bit_length() - 1
                rest ^= 1 << bit
                self.needs[64 * word + bit] -= delay
                self.short[word] ^= int(self.needs[64 * word + bit] <= 0) << bit
                self.work += 3

    def _median_use(self) -> int:
        """The first moment by which half of the routes had been used for the last time."""
        low, high = 0, self.clock
        while low < high:
            middle, earlier = (low + high) >> 1, 0
            for route in range(self.count):
                earlier += self.used_at[route] <= middle
            low, high = (low, middle) if 2 * earlier >= self.count else (middle + 1, high)
        return low
