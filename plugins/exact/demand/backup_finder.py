"""Finding each pair's backups and, where cuts don't count, its worst case."""

import math

import numpy as np

from kmva_tui import Search, Struct

from ..arrays import Floats, Indices
from .backups import Backups
from .pair_search import PairSearch
from .table import TURN, Table
from .worst_case import MOST_CLOSURES, WorstCase

MOST_BACKUPS = 8
MOST_MEMBERS = 4_000_000
MOST_VISITED_NODES = 3e7
"""Backups are found for the busiest pairs, reckoning that each search visits the whole network."""
MOST_FINDERS, PAIRS_PER_FINDER = 8, 200
# A route is added up backwards here, and forwards in the trees.
ROUNDING = 1 + 1e-13


class BackupFinder(Struct):
    backups: Backups
    avoiding: PairSearch
    """Here closing always removes."""
    worst_case: WorstCase
    finds_worsts: bool
    pending: int
    pairs: Indices
    origins: Indices
    # Which candidate lies on which backup:
    member_count: int
    most_members: int
    member_routes: Indices
    member_candidates: Indices

    def __init__(
        self, table: Table, guides: Floats, backups: Backups, pairs: Indices, most_members: int
    ) -> None:
        self.backups, self.pending, self.pairs, self.most_members = backups, len(pairs), pairs, most_members
        self.origins = (np.searchsorted(table.pair_starts, pairs, side="right") - 1).astype(np.int32)
        self.avoiding = PairSearch(table, guides, np.full(len(table.lengths), math.inf))
        self.worst_case = WorstCase(PairSearch(table, guides, table.closed_lengths))
        self.member_routes, self.member_candidates = np.empty((2, most_members + len(table.owners)), np.int32)

    def step(self) -> bool:
        self.pending -= 1
        avoiding, routes, pair = self.avoiding, self.worst_case.routes, self.pairs[self.pending]
        avoiding.origin = routes.origin = self.origins[self.pending]
        avoiding.pair = routes.pair = pair
        self._find_backups(pair)
        if self.finds_worsts:
            self.backups.worsts[pair] = self.worst_case.find() * ROUNDING
        return self.pending > 0 and avoiding.work + routes.work < TURN

    def _find_backups(self, pair: int) -> None:
        """Each is the shortest route that avoids the candidates of those before it."""
        first, width = self.member_count, self.backups.width
        for route in range(pair * width, (pair + 1) * width):
            length = self.avoiding.search() if self.member_count < self.most_members else math.inf
            if length == math.inf:
                break
            self.backups.lengths[route], start = length * ROUNDING, self.member_count
            self.member_count = self.avoiding.list_route(self.member_candidates, start)
            for at in range(start, self.member_count):
                self.member_routes[at] = route
                self.avoiding.close(self.member_candidates[at], 1)
        for at in range(first, self.member_count):
            self.avoiding.close(self.member_candidates[at], -1)


def find_backups(search: Search, table: Table, guides: Floats) -> Backups:
    width = min(table.k + 1, MOST_BACKUPS)
    lengths = np.full(len(table.trips) * width, math.inf)
    backups = Backups(width=width, worsts=table.caps.copy(), lengths=lengths)
    backups.spoiled = backups.route_starts = backups.routes = np.zeros(len(lengths), np.int32)
    # With no cap, one pair without a worst case would put every link on its route in every branch.
    removes = np.isinf(table.closed_lengths[table.darts]).any()
    finds_worsts = bool(search.problem.question.keep_connected and removes and table.k <= MOST_CLOSURES)
    pairs = np.argsort(-table.trips, kind="stable").astype(np.int32)
    pairs = pairs if finds_worsts else pairs[: int(MOST_VISITED_NODES / (width * table.node_count)) + 1]
    count = min(len(pairs) // PAIRS_PER_FINDER + 1, MOST_FINDERS)
    finders = [
        BackupFinder(table, guides, backups, np.sort(pairs[at::count]), MOST_MEMBERS // count)
        for at in range(count)
    ]
    workers = search.workers(BackupFinder.step)
    for finder in finders:
        finder.finds_worsts = finds_worsts
        workers.put(finder)
    while len(workers):
        finder = workers.get()
        for each in finder.avoiding, finder.worst_case.routes:
            search.count(searches=each.searches)
            each.work = each.searches = 0
        if finder.pending:
            workers.put(finder)
    workers.close()

    candidates = np.concatenate([each.member_candidates[: each.member_count] for each in finders])
    routes = np.concatenate([each.member_routes[: each.member_count] for each in finders])
    backups.route_starts = np.cumsum(
        np.bincount(candidates + 1, minlength=len(table.costs) + 1), dtype=np.int32
    )
    backups.routes = routes[np.argsort(candidates, kind="stable")]
    return backups
