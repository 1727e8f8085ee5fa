"""The best sets seen so far."""

from kmva_tui.fitness.evaluator import Evaluator
from kmva_tui.problem.model import Closed
from kmva_tui.problem.tolerance import exceeds

MAX_TIED_SETS = 32


class BestSets:
    """Tied sets without their idle members, so that sets which differ only in those count once."""

    def __init__(self, evaluator: Evaluator, baseline: float, *, keeps_ties: bool = True) -> None:
        self._evaluator = evaluator
        self._keeps_ties = keeps_ties
        self.distance = baseline
        self.first = Closed()
        """The first to reach the distance, idle members and all."""
        self.tied: list[Closed] = []
        """Filled only once there is a tie: stripping takes searches, and most bests are soon beaten."""
        self.overflowed = not keeps_ties

    def offer(self, closed: Closed, distance: float) -> bool:
        """Is it better than all before it?"""
        if exceeds(distance, self.distance):
            self.distance, self.first, self.tied = distance, closed, []
            self.overflowed = not self._keeps_ties
            return True
        if self.first and not exceeds(self.distance, distance):
            self._add_tie(closed)
        return False

    def without_idle(self) -> list[Closed]:
        if self.first and not self.tied:
            self.tied = [without_idle(self._evaluator, self.first, self.distance)]
        return list(self.tied)

    def _add_tie(self, closed: Closed) -> None:
        if closed <= self.first:
            self.first = closed
        if self.overflowed or any(known <= closed for known in self.without_idle()):
            return
        if len(self.tied) < MAX_TIED_SETS:
            self.tied.append(without_idle(self._evaluator, closed, self.distance))
        else:
            self.overflowed = True


def without_idle(evaluator: Evaluator, closed: Closed, distance: float) -> Closed:
    """One at a time: of two closures on the same stretch either is idle, but not both."""
    for candidate in sorted(closed, reverse=True):
        if not exceeds(distance, evaluator.distance(closed - {candidate})):
            closed -= {candidate}
    return closed
