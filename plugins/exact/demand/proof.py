"""Prepares a lane, and shares out the first level's choices. docs/exact.md gives the whole picture."""

import math
from functools import partial

import numpy as np

from kmva_tui import TOLERANCE, Problem, Search

from ..ceiling import state_ceiling
from ..opening import settle_by_cut
from ..series import left_out
from .groundwork import Groundwork
from .lane import BRANCHING, DONE, FOUND, LISTING, OUT_OF_ROOM, Lane
from .progress import share_from, share_left
from .table import TURN
from .trees import enlarge_log

WORK_PER_LANE = 2e7
MOST_LANES = 16
MOST_TREE_NODES = 3e7
"""Of all lanes together. Each takes 12 bytes, and 16 more while a repair has overwritten it."""


def fits(problem: Problem) -> bool:
    return len(problem.origins) * problem.digraph.node_count <= MOST_TREE_NODES


class DemandProof:
    def __init__(self, search: Search) -> None:
        self._search, self._question = search, search.problem.question
        self._workers = search.workers(Lane.step)
        self._left_out = left_out(search.problem)
        self._choice_of: dict[Lane, int] = {}
        self._left_of: dict[Lane, float] = {}
        self._next_choice = self._work = 0
        self._share_done = 0.0

    def run(self) -> None:
        search = self._search
        if settle_by_cut(search):
            return
        state_ceiling(search)
        is_first_solve = "groundwork" not in search.memory
        self._groundwork = search.memory["groundwork"] = search.memory.get("groundwork") or Groundwork(search)
        if is_first_solve and search.k > 3:
            self._close_in_pairs()
        self._table, self._first = self._groundwork.table, self._lane_run_alone([], search.k, root_end=0)
        search.report(phase="proving")
        self._assign(self._first)
        while self._choice_of and search.best < math.inf:
            if not self._goes_on(lane := self._workers.get()):
                self._assign(lane)
            if self._has_room_for_a_lane():
                self._assign(self._another_lane())
            self._report()
        self._workers.close()
        search.prove(all_distinct=search.best < math.inf)

    def _close_in_pairs(self) -> None:
        """A good set, two closures at a time. Two may cut a zone off where neither does much alone, and the
        whole tree comes to such sets late."""
        search, closed = self._search, frozenset[int]()
        search.report(phase="looking for a good set")
        while len(closed) < search.k and search.best < math.inf:
            self._lane_run_alone(sorted(closed), min(len(closed) + 2, search.k), len(search.candidates))
            if not closed < search.best_set:
                break
            closed = search.best_set

    def _lane_run_alone(self, fixed: list[int], size: int, root_end: int) -> Lane:
        """With a `root_end` of 0, it only lists the first level's choices."""
        lane = self._groundwork.new_lane(self._left_out)
        lane.closed[: len(fixed)], lane.fixed_count, lane.size, lane.root_end = (
            fixed,
            len(fixed),
            size,
            root_end,
        )
        self._put(lane)
        while self._goes_on(self._workers.get()):
            pass
        return lane

    def _has_room_for_a_lane(self) -> bool:
        count, size = len(self._choice_of) + 1, self._table.origin_count * self._table.node_count
        is_due = self._work > (WORK_PER_LANE + 20 * size) * (count - 1) ** 2
        return (
            is_due and count <= min(MOST_LANES, MOST_TREE_NODES / size) and self._is_open(self._next_choice)
        )

    def _another_lane(self) -> Lane:
        first, lane = self._first, self._groundwork.new_lane(self._left_out)
        end = lane.firsts[1] = first.firsts[1]
        lane.choices[:end], lane.choice_stakes[:end] = first.choices[:end], first.choice_stakes[:end]
        lane.closures[0] = first.closures[0]
        return lane

    def _assign(self, lane: Lane) -> None:
        """Gives it the sets that hold the next of the first level's choices, and none of those before."""
        self._choice_of.pop(lane, None)
        if self._is_open(at := self._next_choice):
            lane.spared[lane.choices[:at]] = 1
            lane.nexts[0], lane.root_end, lane.status = at, at + 1, BRANCHING
            self._choice_of[lane], self._next_choice = at, at + 1
            self._put(lane)

    def _goes_on(self, lane: Lane) -> bool:
        """Sees to a lane that has paused, and puts it to work again unless it is done."""
        self._search.count(lane.visits, lane.trees.searches)
        self._work += lane.trees.work
        lane.visits = lane.trees.searches = 0
        if lane.status == DONE:
            return False
        if lane.status == FOUND:
            if lane.totals[lane.depth] >= self._goals()[0]:  # another lane may have done better meanwhile
                self._search.evaluate(lane.closed[: lane.depth].tolist())
            lane.status = LISTING
        elif lane.status == OUT_OF_ROOM:
            _make_room(lane)
            lane.status = BRANCHING
        self._put(lane)
        return True

    def _put(self, lane: Lane) -> None:
        lane.to_tie, lane.to_beat = self._goals()
        lane.trees.work, lane.pause_at = 0, TURN
        if lane.fixed_count or lane.size < self._search.k:  # it only looks for a good set
            lane.to_tie = lane.to_beat
        elif lane in self._choice_of:
            self._left_of[lane] = share_left(lane, lane.to_tie)
        self._workers.put(lane)

    def _goals(self) -> tuple[float, float]:
        best = self._search.baseline + self._search.best
        to_beat = math.nextafter(best * (1 + TOLERANCE), math.inf)
        return best / (1 + TOLERANCE) if self._search.wants_distinct else to_beat, to_beat

    def _is_open(self, choice: int) -> bool:
        return bool(choice < self._first.firsts[1] and self._first.reach(0, choice) >= self._goals()[0])

    def _report(self) -> None:
        search, at = self._search, min(self._choice_of.values(), default=self._next_choice)
        may_cut = self._table.cuts_count and self._question.group  # without groups, a flow has ruled it out
        if not may_cut:
            reach = self._first.reach(0, at)
            search.bound(max(reach * (1 + TOLERANCE) - search.baseline, search.best))
        share = partial(share_from, self._first, 0, goal=self._goals()[0])
        left = share(self._next_choice) + sum(
            (share(choice) - share(choice + 1)) * self._left_of[lane]
            for lane, choice in self._choice_of.items()
        )
        self._share_done = max(self._share_done, 1 - left)
        search.report(self._share_done)


def _make_room(lane: Lane) -> None:
    if not lane.trees.has_room():
        enlarge_log(lane.trees)
    if (needed := lane.firsts[lane.depth + 1] + lane.candidate_count) > lane.room:
        lane.room = 2 * needed
        lane.choices, lane.choice_stakes = (
            np.resize(lane.choices, lane.room),
            np.resize(lane.choice_stakes, lane.room),
        )
