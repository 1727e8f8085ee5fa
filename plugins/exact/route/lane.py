"""A depth-first search for the sets that reach a goal, in steps that can be paused."""

from collections.abc import Iterable

import numpy as np

from kmva_tui import Struct

from ..arrays import NONE
from .branches import Branches
from .choices import after_packing, last_closure, on_narrowest
from .cuts import Cuts
from .finder import Finder
from .goal import Goal
from .graph import Graph
from .packing import Packing
from .pool import Pool
from .supply import Supply

# What a lane does next; or, from DONE on, why it has stopped.
VISITING, PACKING, RULED_OUT, DONE, FOUND, TOO_DEEP, ROUTE_TOO_LONG = range(7)

# With fewer closures left, branching is cheaper than packing. Where searches are dear, it is one fewer.
CLOSURES_TO_PACK = 4
DEAR_SEARCH = 3e5
FIRST_LONGEST = 512
# Fitted to grids and roads. Where cuts don't count, what is bought whole is mostly part of one.
LEAST_SHARE, SHARE_OF_CUT, SHARE_OF_BOUGHT = 0.07, 0.2, 0.5


class Lane(Struct):
    graph: Graph
    goal: Goal
    finder: Finder
    cuts: Cuts
    branches: Branches
    pool: Pool
    packing: Packing
    supply: Supply

    status: int
    floor: int
    """It is done when the branch at this level is ruled out."""
    pause_at: int
    found: float
    """The distance of the set at hand, if that has reached the goal."""
    visits: int

    def __init__(self, graph: Graph) -> None:
        self.graph, self.goal, self.finder = graph, Goal(0.0, 0.0), Finder(graph)
        self.cuts, self.branches = Cuts(graph, self.finder.lengths), Branches(self.finder)
        self.make_pool(min(graph.node_count, FIRST_LONGEST))

    def make_pool(self, longest: int) -> None:
        self.pool = self.finder.pool = self.branches.pool = Pool(self.graph, longest)
        self.packing = Packing(self.branches)
        self.supply = Supply(self.packing, self.cuts)

    def start(self, fixed: Iterable[int]) -> None:
        with self.branches.plain() as branches:
            branches.start()
        for candidate in fixed:
            if self.branches.is_at_last_level():
                self.branches.deepen()
            with self.branches.plain() as branches:
                branches.descend(candidate, 1.0)
        self.floor, self.status = self.branches.depth, VISITING

    def level_to_share(self) -> int | None:
        """The highest at which it has more to do that is worth another lane's while."""
        branches = self.branches
        level = self.floor + int(branches.is_shared[self.floor])
        return level if level < branches.depth and branches.left[level] >= 2 * self.graph.cheapest else None

    def take_over(self, other: "Lane", level: int) -> None:
        self.branches.take_over(other.branches, level)
        self.floor = other.floor = level
        self.status = VISITING

    def work(self) -> int:
        """Counted in about nanoseconds, but the same on every machine."""
        return self.pool.work + self.finder.work + self.cuts.work + self.branches.work + self.packing.work

    def step(self) -> bool:
        candidate = NONE
        if self.status == VISITING:
            candidate = self._visit()
        elif self.status == PACKING:
            candidate = self._pack()
        if candidate != NONE:
            self._branch_on(candidate)
        if self.status == RULED_OUT:
            self._leave()
        return self.status < DONE and self.work() < self.pause_at

    def _visit(self) -> int:
        """Look at the branch afresh. Gives the candidate to close next, or else sets the status."""
        branches, pool, cheapest = self.branches, self.pool, self.graph.cheapest
        if branches.is_at_last_level():
            return self._become(TOO_DEEP)
        self.visits += 1
        goal, left = self._goal_here(), branches.left[branches.depth]
        if goal == np.inf:  # nothing beats a cut
            return self._become(RULED_OUT)
        pool.make_room()
        pool.take_stock(branches.chosen, branches.depth, goal)
        if pool.newest_short(NONE, NONE) == NONE and not self._finds_short_route():
            return NONE
        if left >= (CLOSURES_TO_PACK - (self.finder.usual_work > DEAR_SEARCH)) * cheapest:
            self.packing.start()
            return self._become(PACKING)
        if left < cheapest:
            branches.rely_on(pool.newest_short(NONE, NONE))
            return self._become(RULED_OUT)
        candidate = (
            last_closure(branches, self.finder.route) if left < 2 * cheapest else on_narrowest(branches)
        )
        return candidate if candidate != NONE else self._become(RULED_OUT)

    def _goal_here(self) -> float:
        """A set that holds a known tie matters only by doing better."""
        goal, branches = self.goal, self.branches
        for tie in range(goal.tie_count):
            at, end = goal.tie_starts[tie], goal.tie_starts[tie + 1]
            while at < end and branches.levels_of[goal.tie_members[at]] != NONE:
                at += 1
            if at == end:
                for at in range(goal.tie_starts[tie], end):
                    branches.blamed[branches.levels_of[goal.tie_members[at]]] = 1
                return goal.to_beat
        return goal.to_tie

    def _finds_short_route(self) -> bool:
        """For a set that leaves none in the pool. If the network has none either, it is a cut or a find."""
        branches, cuts, keep_connected = self.branches, self.cuts, self.graph.keep_connected
        if not (keep_connected and cuts.is_near_cut()):
            self.found = self.supply.any_short()
            if self.finder.size > self.pool.longest:
                self.status = ROUTE_TOO_LONG
                return False
            if self.found < np.inf:
                self.pool.add(self.finder.route, self.finder.size, self.found)
            if self.found < self.pool.goal:
                return True
            if self.found < np.inf or not keep_connected:
                self.status = FOUND
                return False
            cuts.is_cut(self.graph.node_count)
        # Closing more never mends a cut.
        for level in range(branches.depth):
            branches.blamed[level] |= cuts.holds(branches.chosen[level])
        self.status = RULED_OUT
        return False

    def _pack(self) -> int:
        """One more row, from the pool or else from the network; or the end of the packing."""
        packing, route = self.packing, NONE
        if packing.wants_rows():
            route = packing.most_lacking()
            if route == NONE:
                route = self.supply.lacking()
        if route != NONE:
            packing.add_row(route)
            return NONE
        candidate = after_packing(packing)
        return candidate if candidate != NONE else self._become(RULED_OUT)

    def _branch_on(self, candidate: int) -> None:
        branches = self.branches
        candidate = branches.first_open(candidate)
        if branches.is_shared[branches.depth]:
            candidate = branches.kept_candidate(candidate)
        elif branches.left[branches.depth] >= 2 * self.graph.cheapest:
            branches.note_twins(candidate)
        if candidate != NONE:
            branches.descend(candidate, self._share_below(candidate))
        self.status = RULED_OUT if candidate == NONE else VISITING

    def _share_below(self, candidate: int) -> float:
        """A guess at how much of this branch's work lies below it: more, the more of it the packing buys."""
        amount = min(self.packing.amount_of(candidate), 1.0) if self.status == PACKING else 0.0
        most = SHARE_OF_CUT if self.graph.keep_connected else SHARE_OF_BOUGHT
        return LEAST_SHARE + (most - LEAST_SHARE) * amount * amount * abs(amount)

    def _leave(self) -> None:
        if self.branches.depth == self.floor:
            self.status = DONE
        else:
            self.branches.ascend()
            self.status = VISITING

    def _become(self, status: int) -> int:
        self.status = status
        return NONE
