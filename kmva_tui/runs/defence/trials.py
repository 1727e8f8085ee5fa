"""The defences that have been attacked, and what the algorithm has claimed about them."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from kmva_tui.algorithms.state import Standing, State
from kmva_tui.errors import AlgorithmError
from kmva_tui.problem.model import Closed
from kmva_tui.problem.tolerance import exceeds
from kmva_tui.runs.defence.attacks import Attack, Attacks


@dataclass
class Trial:
    defended: Closed
    worst: Attack
    """Of all known attacks, whichever defence they were found against."""
    guarantee: float
    is_finished: bool = False
    """The algorithm has run to its end against it."""
    ties: State | None = None

    @property
    def distance(self) -> float:
        return self.worst.distance

    @property
    def is_guaranteed(self) -> bool:
        return not exceeds(self.guarantee, self.distance)

    @property
    def is_settled(self) -> bool:
        return self.is_finished or self.is_guaranteed


class Finding(NamedTuple):
    """Of one solve."""

    defended: Closed
    attack: Attack
    guarantee: float

    def applied_to(self, trial: Trial) -> Trial:
        """An attack works on any defence that it avoids. A guarantee holds with more defended, too."""
        is_worse = self.attack.distance > trial.distance and trial.defended.isdisjoint(self.attack.closed)
        is_tighter = self.guarantee < trial.guarantee and self.defended <= trial.defended
        if not (is_worse or is_tighter):
            return trial
        worst, guarantee = (
            self.attack if is_worse else trial.worst,
            self.guarantee if is_tighter else trial.guarantee,
        )
        return Trial(trial.defended, worst, guarantee, trial.is_finished, trial.ties)


class Trials:
    def __init__(self, attacks: Attacks) -> None:
        self._attacks = attacks
        self._guarantees: dict[Closed, float] = {}
        self._floors: dict[int, float] = {}
        self._trials: dict[Closed, Trial] = {}
        self.enter(Closed())

    def __getitem__(self, defended: Closed) -> Trial:
        """As far as is known, even if it hasn't been entered."""
        if defended in self._trials:
            return self._trials[defended]
        bounds = (bound for fewer, bound in self._guarantees.items() if fewer <= defended)
        return Trial(defended, self._attacks.worst_against(defended), min(bounds, default=math.inf))

    def enter(self, defended: Closed) -> Trial:
        """From now on it may be chosen. One whose attack was called off would only look good."""
        return self._trials.setdefault(defended, self[defended])

    def learn(self, finding: Finding) -> None:
        self._attacks.add(finding.attack)
        self._guarantees[finding.defended] = min(finding.guarantee, self[finding.defended].guarantee)
        self._trials = {defended: finding.applied_to(trial) for defended, trial in self._trials.items()}

    def check_claims(self) -> None:
        if any(exceeds(trial.distance, trial.guarantee) for trial in self._trials.values()):
            raise AlgorithmError("It gave a bound against one defence that a set from another solve refutes.")

    def best(self, most: int) -> Trial:
        """By the attacks known so far."""
        return _lowest([trial for trial in self._trials.values() if len(trial.defended) <= most])

    def best_settled(self, most: int) -> Trial | None:
        settled = [
            trial for trial in self._trials.values() if trial.is_settled and len(trial.defended) <= most
        ]
        return _lowest(settled) if settled else None

    def floor(self, most: int) -> float:
        """Every defence of this size leaves a known attack with at least this distance."""
        return max(
            (floor for size, floor in self._floors.items() if size >= most), default=self._attacks.baseline
        )

    def raise_floor(self, most: int, distance: float) -> None:
        self._floors[most] = max(distance, self.floor(most))

    def snapshot(self, unfinished: Finding | None) -> list[Trial]:
        return [unfinished.applied_to(trial) if unfinished else trial for trial in self._trials.values()]

    def standing(self, trial: Trial, allowed: int) -> Standing:
        return Standing(allowed, trial.defended, *trial.worst, trial.guarantee, self.floor(allowed))


def advisable(trials: list[Trial], most: int) -> Trial:
    """The best with a guarantee, or one that protects all of that and looks better still."""
    allowed = [trial for trial in trials if len(trial.defended) <= most]
    sure = [trial for trial in allowed if trial.is_guaranteed]
    kept = _lowest(sure).defended if sure else Closed()
    return _lowest([trial for trial in allowed if trial.defended >= kept])


def _lowest(trials: list[Trial]) -> Trial:
    """Among equals, the smallest."""
    least = min(trial.distance for trial in trials)
    equals = [trial for trial in trials if not exceeds(trial.distance, least)]
    return min(equals, key=lambda trial: (len(trial.defended), not trial.is_settled))
