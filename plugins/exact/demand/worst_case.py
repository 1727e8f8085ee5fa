"""The longest that k closures can make one pair's route without cutting it."""

import math

import numpy as np

from kmva_tui import Struct

from ..arrays import Indices, Longs
from .pair_search import PairSearch

MOST_CLOSURES = 8
MOST_WORK = 4_000_000


class WorstCase(Struct):
    """Each level closes the candidates on its route in turn, and then spares them."""

    routes: PairSearch
    candidates: Indices
    """The routes of all levels, one after another."""
    # Per level:
    firsts: Indices
    nexts: Indices
    # Per candidate:
    spared_by: Indices
    """The level, from 1; or 0."""
    last_seen: Longs
    detours: int

    def __init__(self, routes: PairSearch) -> None:
        table = routes.table
        self.routes, self.candidates = routes, np.empty((MOST_CLOSURES + 1) * len(table.owners), np.int32)
        self.firsts, self.nexts = np.zeros((2, MOST_CLOSURES + 2), np.int32)
        self.spared_by, self.last_seen = (
            np.zeros(len(table.costs), np.int32),
            np.zeros(len(table.costs), np.int64),
        )

    def find(self) -> float:
        """For the pair that `routes` is set to. Infinite if that takes too long."""
        routes, firsts, nexts = self.routes, self.firsts, self.nexts
        give_up_at, worst, depth = routes.work + MOST_WORK, routes.search(), 0
        nexts[0], firsts[1] = 0, routes.list_route(self.candidates, 0)
        while depth >= 0:
            if nexts[depth] == firsts[depth + 1] or worst == math.inf:
                self._leave(depth)
                depth -= 1
                continue
            candidate = self.candidates[nexts[depth]]
            nexts[depth] += 1
            if self.spared_by[candidate]:
                continue
            self.spared_by[candidate] = depth + 1
            routes.close(candidate, 1)
            distance, depth = routes.search(), depth + 1
            nexts[depth] = firsts[depth + 1] = firsts[depth]
            if distance < math.inf:
                worst = max(worst, distance) if routes.work < give_up_at else math.inf
                firsts[depth + 1] = routes.list_route(self.candidates, firsts[depth])
            if distance < math.inf and depth == routes.table.k:
                self._spare_what_it_avoids(depth)
        return worst

    def _spare_what_it_avoids(self, depth: int) -> None:
        """As the last closure, a candidate off this detour would leave it, and so do no more."""
        self.detours += 1
        for at in range(self.firsts[depth], self.firsts[depth + 1]):
            self.last_seen[self.candidates[at]] = self.detours
        for at in range(self.nexts[depth - 1], self.firsts[depth]):
            candidate = self.candidates[at]
            if self.last_seen[candidate] != self.detours and not self.spared_by[candidate]:
                self.spared_by[candidate] = depth
        self.firsts[depth + 1] = self.firsts[depth]

    def _leave(self, depth: int) -> None:
        for at in range(self.firsts[depth], self.firsts[depth + 1]):
            if self.spared_by[self.candidates[at]] == depth + 1:
                self.spared_by[self.candidates[at]] = 0
        if depth:
            self.routes.close(self.candidates[self.nexts[depth - 1] - 1], -1)
