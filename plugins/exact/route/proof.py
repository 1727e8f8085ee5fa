"""What is searched for, in what order. docs/exact.md gives the whole picture."""

import math
from collections.abc import Callable
from copy import deepcopy
from functools import partial

from kmva_tui import Search

from ..ceiling import longest_routing
from ..opening import settle_by_cut
from .ends import near_each_end
from .goal import Goal, Goals
from .graph import Graph
from .lane import Lane
from .side_searches import Bounding, Improving, SideSearch
from .tree import Tree

# Effort is counted in `Lane.work` and in searches of the network, never in seconds, so that runs repeat.
LEAST_TURN, MOST_TURN = 1e6, 1e7
AIM_WORK, AIM_SEARCHES, DARTS_NEAR_END = 2e5, 5, 8
"""For each closure."""
NEAR_ENOUGH = 1.1
QUICK_PROOF_SEARCHES = 100
TIED_CUT_WORK, TIED_CUT_SEARCHES = 1e7, 500
# A lane is added only once the work done is many times what making it takes.
WIDENING_WORK, WIDENING_WORK_PER_DART = 8e6, 200
MOST_LANES, MOST_BYTES = 64, 400e6


class RouteProof:
    def __init__(self, search: Search) -> None:
        self._search = search
        self._workers = search.workers(Lane.step)

    def run(self) -> None:
        search = self._search
        is_cut = settle_by_cut(search)
        # Routes are short or not whatever is defended, so one pool serves all of a defence's solves.
        self._lane = search.memory["lane"] = search.memory.get("lane") or Lane(Graph(search))
        self._lane.branches.defend(search.problem.defended)
        self._goals = Goals(search, self._lane.graph.step)
        if not is_cut:
            self._goals.rule_out(longest_routing(search.problem.undefended) - search.baseline)
            search.report(phase="looking for a good set")
            self._try_near_ends()
            self._aim_high()
        if self._goals.is_at_ceiling:
            search.prove()
            search.report(phase="listing tied sets")
            is_whole = search.wants_distinct and self._try(self._goals.tied, TIED_CUT_WORK, TIED_CUT_SEARCHES)
            search.prove(all_sets=not search.best, all_distinct=is_whole)
            return
        # Each tie takes a search, so they are listed only once the best is proven or has stood a while.
        if is_proven := self._try(self._goals.better, 0, QUICK_PROOF_SEARCHES):
            search.prove(all_sets=not search.best)
        search.report(phase="listing tied sets" if is_proven else "proving")
        if search.wants_distinct or not is_proven:
            self._search_all(has_side_searches=not is_proven)
            search.prove(all_distinct=True)

    def _try_near_ends(self) -> None:
        """The worst sets often hem an end in. The whole tree may come to those last, and these are small."""
        search, branches = self._search, self._lane.branches
        for near in near_each_end(search.problem, search.k * DARTS_NEAR_END):
            branches.confine(near - search.problem.defended)
            try:
                self._try(self._goals.better, search.k * AIM_WORK, search.k * AIM_SEARCHES)
            finally:
                branches.defend(search.problem.defended)

    def _aim_high(self) -> None:
        """Doubles the best, then halves the gap. Asked only to beat the best, a tree creeps upwards."""
        search, too_high = self._search, self._goals.bound
        while too_high > NEAR_ENOUGH * (best := search.best):
            aim = min(2 * best, (best + too_high) / 2)
            goal = partial(self._goals.better, aim)
            if self._try(goal, search.k * AIM_WORK, search.k * AIM_SEARCHES, until_better=True):
                self._goals.rule_out(aim)
            if search.best == best:
                too_high = aim
            elif too_high <= NEAR_ENOUGH * search.best:  # it wasn't too high, only hard
                too_high = min(self._goals.bound, 2 * search.best)

    def _try(
        self, goal: Callable[[], Goal], work: float, searches: int, *, until_better: bool = False
    ) -> bool:
        """One tree on one lane, for so much work and so many searches. Was that enough to finish it?"""
        lane, best = self._lane, self._search.best
        tree = Tree(lane, goal)
        while not tree.is_done and (left := work + searches * lane.finder.usual_work - tree.work) > 0:
            self._workers.put(tree.prime(lane, min(left, MOST_TURN)))
            self._see_to(tree, self._workers.get())
            if self._goals.are_all_met or (until_better and self._search.best > best):
                break
        return tree.is_done

    def _search_all(self, *, has_side_searches: bool) -> None:
        search, workers = self._search, self._workers
        tree, sides = Tree(self._lane, self._goals.tied), list[SideSearch]()
        workers.put(tree.prime(self._lane, LEAST_TURN))
        while not tree.is_done and not self._goals.are_all_met:
            lane, turn = workers.get(), min(max(tree.work / 32, LEAST_TURN), MOST_TURN)
            if lane in tree:
                self._see_to(tree, lane)
                width = self._width(tree.work)
                if width > 1 and search.memory["lane"] is lane and search.problem.question.defend is not None:
                    # How far a lane has got when a solve is called off depends on the threads.
                    search.memory["lane"] = deepcopy(lane)
                if has_side_searches and width > 1 and not sides:
                    sides += [Improving(search, self._goals, deepcopy(lane))]
                    sides += [Bounding(search, self._goals, deepcopy(lane))]
                for each in [lane, *tree.fork(lane, width)] if lane in tree else []:
                    workers.put(tree.prime(each, turn))
            for side in sides:
                if lane is side.lane:
                    side.is_at_work = False
                    side.account(self._see_to(side.tree, lane))
                if side.is_due(tree.work):
                    side.is_at_work = True
                    workers.put(side.tree.prime(side.lane, turn))
            search.report(tree.share_done)
        workers.close()

    def _see_to(self, tree: Tree, lane: Lane) -> int:
        """Returns the work that the lane has done since its last pause."""
        self._search.count(lane.visits, lane.finder.searches)
        lane.visits = lane.finder.searches = 0
        before = tree.work
        if (closed := tree.see_to(lane)) is not None:
            self._goals.take(closed, lane.found)
        return tree.work - before

    def _width(self, work: int) -> int:
        """How many lanes a tree may have. Each finds its own routes, so a short proof gets few."""
        digraph = self._search.problem.digraph
        units = work / (WIDENING_WORK + WIDENING_WORK_PER_DART * len(digraph.tails))
        lane_bytes = (
            5e6 + 25 * len(digraph.tails) + 60 * digraph.node_count + 4 * self._lane.branches.open.nbytes
        )
        return (
            1
            if units < 2
            else int(min(max(math.sqrt(units), 4), MOST_LANES, max(MOST_BYTES / lane_bytes, 3)))
        )
