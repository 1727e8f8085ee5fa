"""The best sets seen so far."""

from kmva_tui.algorithms.stretches import Tie, Widener
from kmva_tui.fitness.evaluator import Evaluator
from kmva_tui.problem.model import Closed
from kmva_tui.problem.tolerance import exceeds

MAX_TIED_SETS = 32
MOST_SURPLUS = 2000
"""Of tied sets past those that are kept: then it stops looking among them for one that really differs."""


class BestSets:
    """Tied sets without their idle members, so that sets which differ only in those count once.

    Sets that differ only along stretches of road make one *distinct* tie. Each of those has a set in `tied`.
    """

    def __init__(self, evaluator: Evaluator, baseline: float, *, keeps_ties: bool = True) -> None:
        self._evaluator = evaluator
        self._keeps_ties = keeps_ties
        self._start_from(Closed(), baseline)

    def _start_from(self, closed: Closed, distance: float) -> None:
        self.distance = distance
        self.first = closed
        """The first to reach the distance, idle members and all."""
        self.tied: list[Closed] = []
        """Filled only once there is a tie: stripping takes searches, and most bests are soon beaten."""
        self.distinct: list[Tie] = []
        """Filled only when `tied` overflows, or on request."""
        self.overflowed = self.distinct_overflowed = not self._keeps_ties
        self._widener: Widener | None = None
        self._samples: list[Closed] = []
        self._surplus = 0

    def offer(self, closed: Closed, distance: float) -> bool:
        """Is it better than all before it?"""
        if exceeds(distance, self.distance):
            self._start_from(closed, distance)
            return True
        if self.first and not exceeds(self.distance, distance):
            self._add_tie(closed)
        return False

    def without_idle(self) -> list[Closed]:
        if self.first and not self.tied:
            self.tied = [without_idle(self._evaluator, self.first, self.distance)]
        return list(self.tied)

    def widen(self) -> None:
        """Bring `distinct` up to date."""
        for closed in self.without_idle():
            if not self._is_covered(closed):
                self._add_distinct(closed)

    def follow_stretches(self) -> list[Closed]:
        """Fill `tied` from the stretches. Returns a set for each choice that routes can tell apart."""
        self.widen()
        for closed in (each for tie in self.distinct for each in tie.sets(MAX_TIED_SETS + 1)):
            if self.overflowed:
                break
            if closed not in self.tied:
                self.overflowed = len(self.tied) == MAX_TIED_SETS
                self.tied += [] if self.overflowed else [closed]
        return self._samples

    def _add_tie(self, closed: Closed) -> None:
        if closed <= self.first:
            self.first = closed
        if self.distinct_overflowed or any(known <= closed for known in self.without_idle()):
            return
        if len(self.tied) < MAX_TIED_SETS:
            self.tied.append(without_idle(self._evaluator, closed, self.distance))
            return
        if not self.overflowed:
            self.overflowed = True
            self.widen()
        self._surplus += 1
        if not self._is_covered(closed):
            self._add_distinct(without_idle(self._evaluator, closed, self.distance))
        self.distinct_overflowed |= self._surplus > MOST_SURPLUS

    def _is_covered(self, closed: Closed) -> bool:
        return any(tie.covers(closed) for tie in self.distinct)

    def _add_distinct(self, closed: Closed) -> None:
        if len(self.distinct) == MAX_TIED_SETS:
            self.overflowed = self.distinct_overflowed = True
            return
        self._widener = self._widener or Widener(self._evaluator, self.distance)
        tie = self._widener.widen(closed)
        if closed not in self.tied:
            firsts = {each.first for each in self.distinct}
            self.tied.remove(next(each for each in reversed(self.tied) if each not in firsts))
            self.tied.append(closed)
        self.distinct.append(tie)
        self._samples = [*self._samples, *self._widener.samples(tie.stretches)]


def without_idle(evaluator: Evaluator, closed: Closed, distance: float) -> Closed:
    """One at a time: of two closures on the same stretch either is idle, but not both."""
    for candidate in sorted(closed, reverse=True):
        if not exceeds(distance, evaluator.distance(closed - {candidate})):
            closed -= {candidate}
    return closed
