"""Small trees beside a long proof, so that an unfinished run still has a good set and a close bound."""

import random
from abc import ABC, abstractmethod
from functools import partial

from kmva_tui import Search

from .goal import Goals
from .lane import Lane
from .tree import Tree

LEAST_SHARE = 1 / 32
NEIGHBOURHOOD_WORK, NEIGHBOURHOOD_SEARCHES = 2e7, 200
FIRST_BOUND_WORK = 1e8
# A bound of more than so many times the best isn't worth closing in on by halves.
FAR = 8


class SideSearch(ABC):
    """One tree after another on a lane of its own, for a share of the work that shrinks while it fails."""

    most_share: float

    def __init__(self, search: Search, goals: Goals, lane: Lane) -> None:
        self._search, self._goals, self.lane = search, goals, lane
        self._share, self._credit, self._credited_to = self.most_share, 0.0, 0
        self.is_at_work = False
        self.tree, self._limit = self._next_tree()

    def is_due(self, proof_work: int) -> bool:
        self._credit += (proof_work - self._credited_to) * self._share
        self._credited_to = proof_work
        return not self.is_at_work and self._credit > 0 and self._goals.bound > self._search.best

    def account(self, work: int) -> None:
        """After its lane has paused and been seen to."""
        self._credit -= work
        if self.tree.is_done or self.tree.work >= self._limit:
            self._share = min(max(self._share * self._review(), LEAST_SHARE), self.most_share)
            self.tree, self._limit = self._next_tree()

    @abstractmethod
    def _next_tree(self) -> tuple[Tree, float]:
        """With the work after which it is given up."""

    @abstractmethod
    def _review(self) -> float:
        """Learn from the tree that has ended. Returns the factor by which the share of the work changes."""


class Improving(SideSearch):
    """Reopens some of the best set, and closes them again optimally: as many as can be done quickly."""

    most_share = 1 / 4

    def __init__(self, search: Search, goals: Goals, lane: Lane) -> None:
        self._rng = random.Random(0)  # not the run's: a proof's result doesn't depend on the seed
        self._reopened, self._best = 2.0, search.best
        super().__init__(search, goals, lane)

    def _next_tree(self) -> tuple[Tree, float]:
        members = sorted(self._search.best_set)
        count = len(members) - int(self._reopened + self._rng.random())
        fixed = self._rng.sample(members, min(max(count, 1), len(members)))
        limit = NEIGHBOURHOOD_WORK + NEIGHBOURHOOD_SEARCHES * self.lane.finder.usual_work
        return Tree(self.lane, self._goals.better, fixed), limit

    def _review(self) -> float:
        self._reopened = (
            min(self._reopened + 0.1, self._search.k) if self.tree.is_done else max(self._reopened - 0.3, 1)
        )
        before, self._best = self._best, self._search.best
        return 8.0 if self._best > before else 0.98


class Bounding(SideSearch):
    """The same proof at a higher goal is quicker, and shows that no set reaches that goal."""

    most_share = 1 / 4

    def __init__(self, search: Search, goals: Goals, lane: Lane) -> None:
        self._aim = goals.bound
        self._stride, self._last_work = 0.5, 0
        super().__init__(search, goals, lane)

    def _next_tree(self) -> tuple[Tree, float]:
        best, bound = self._search.best, self._goals.bound
        self._aim = min(bound - self._stride * (bound - best), FAR * best / (2 * self._stride) ** 2)
        return Tree(self.lane, partial(self._goals.better, self._aim)), FIRST_BOUND_WORK + 8 * self._last_work

    def _review(self) -> float:
        """Strides are such that each tree takes a few times the work of the last."""
        was_quick, self._last_work = (
            self.tree.work < 2 * self._last_work + FIRST_BOUND_WORK / 8,
            self.tree.work,
        )
        if not self.tree.is_done:
            self._stride /= 2
            return 0.5
        self._goals.rule_out(self._aim)
        self._stride = min(self._stride * 1.5, 0.5) if was_quick else self._stride / 1.5
        return 2.0 if self._goals.bound < 2 * self._search.best else 0.7
