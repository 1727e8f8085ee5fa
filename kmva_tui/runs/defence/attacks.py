"""The attacks found so far. Each has been evaluated, so it holds whatever an algorithm claims."""

from bisect import insort
from collections.abc import Iterator
from typing import NamedTuple

from kmva_tui.fitness.evaluator import Evaluator
from kmva_tui.problem.model import Closed


class Attack(NamedTuple):
    closed: Closed
    distance: float


class Attacks:
    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self.baseline = evaluator.baseline
        self._worst_first = [Attack(Closed(), self.baseline)]
        self._kept = {Closed()}
        self._distances: dict[Closed, float] = {}

    def add(self, attack: Attack) -> None:
        if attack.closed not in self._kept:
            self._kept.add(attack.closed)
            insort(self._worst_first, attack, key=lambda each: (-each.distance, len(each.closed)))

    def worst_against(self, defended: Closed) -> Attack:
        return next(each for each in self._worst_first if defended.isdisjoint(each.closed))

    def threats(self, defended: Closed, least: float) -> Iterator[Attack]:
        """Those that a defence leaves whole, and that reach this distance."""
        for attack in self._worst_first:
            if attack.distance < least:
                return
            if defended.isdisjoint(attack.closed):
                yield attack

    def narrowed(self, attack: Attack, least: float) -> Attack:
        """Without the members that it can do without. Protecting those won't keep it from this distance."""
        for member in sorted(attack.closed):
            if (rest := attack.closed - {member}) not in self._distances:
                self._distances[rest] = self._evaluator.distance(rest)
            if self._distances[rest] >= least:
                attack = Attack(rest, self._distances[rest])
        self.add(attack)
        return attack
