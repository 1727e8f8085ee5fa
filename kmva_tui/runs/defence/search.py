"""What a defence searches for, in what order."""

import math
from collections.abc import Callable

from kmva_tui.algorithms.best import without_idle
from kmva_tui.algorithms.contract import Algorithm
from kmva_tui.algorithms.ledger import Ledger
from kmva_tui.problem.model import Closed
from kmva_tui.problem.tolerance import exceeds, least_exceeding, least_tying
from kmva_tui.runs.defence.attacker import Attacker
from kmva_tui.runs.defence.attacks import Attack
from kmva_tui.runs.defence.branching import unrefuted
from kmva_tui.runs.defence.trials import Finding, Trial

# Effort is counted, never timed, so that runs repeat.
QUICK_EVALUATIONS = 5000
STEPS_PER_SOLVE = 500
SPARE_STEPS = 200 * STEPS_PER_SOLVE
"""For smaller numbers, once the increase is 0: that may take hundreds of links, and yet no search."""


class DefenceSearch:
    """Every defence first gets a quick attack. Only one that then looks best gets a whole one."""

    def __init__(self, algorithm: Algorithm, ledger: Ledger, seed: int) -> None:
        self._ledger, self._evaluator = ledger, ledger.evaluator
        self.most = self._evaluator.problem.question.defend or 0
        self.attacker = Attacker(algorithm, ledger.evaluator, ledger.limits, seed, ledger.checkpoint)
        self._attacks, self._trials = self.attacker.attacks, self.attacker.trials
        self.naive: Closed | None = None
        self._smallest: Closed | None = None
        self._branches, self._last_step = 0, math.inf

    def run(self) -> None:
        self._try_whole_routes()
        self._ledger.phase = "looking for the worst set"
        self._attack(Closed(), effort=QUICK_EVALUATIONS)
        # What an algorithm that doesn't prove finds against one defence may upset another that was settled.
        solves = 0
        while solves < (solves := self.attacker.solves):
            self._find_answer()
            self._fill_table()

    def _try_whole_routes(self) -> None:
        """Then nothing lengthens them. To do that with fewer, whatever does harm alone must still be kept."""
        evaluator, problem = self._evaluator, self._evaluator.problem
        if len(routes := evaluator.used(Closed())) > self.most:
            return
        self._trials.learn(Finding(routes, Attack(Closed(), evaluator.baseline), evaluator.baseline))
        self._trials.enter(routes)
        members = [each for each in sorted(routes) if problem.affords([each])]
        for member, distance in zip(members, evaluator.distances_with_each(Closed(), members), strict=True):
            if distance < math.inf or not problem.question.keep_connected:
                self._trials.learn(Finding(Closed(), Attack(Closed({member}), float(distance)), math.inf))

    def _find_answer(self) -> None:
        self._settle(self.most)
        if not exceeds(self._trials.best(self.most).distance, self._evaluator.baseline):
            self._last_step = min(self._last_step, self._steps + SPARE_STEPS)
        self._ledger.phase = "trying fewer"
        while (best := self._trials.best(self.most)).defended != self._smallest and self._has_effort_left:
            if self._finds_smaller(best):
                self._settle(self.most)
            else:
                self._smallest = best.defended
        if best.is_guaranteed and not best.ties:
            self._ledger.phase = "listing tied sets"
            self.attacker.list_ties(best.defended)

    def _fill_table(self) -> None:
        self._settle(0)
        if not self.most:
            return
        self.naive = without_idle(self._evaluator, *self._trials[Closed()].worst)
        if not self._trials[self.naive].is_settled:
            self._ledger.phase = "defending the worst set itself"
            self._attack(self.naive)
        self._trials.enter(self.naive)
        for most in range(1, len(self._trials.best(self.most).defended)):
            if self._has_effort_left:
                self._settle(most)

    def _settle(self, most: int) -> None:
        """Until no defence of this size can beat the best, and that has had a whole attack."""
        trials = self._trials
        while True:
            self._ledger.phase = f"defending {most}"
            if exceeds((best := trials.best(most)).distance, trials.floor(most)):
                if not self._raises_floor(most):
                    return
            elif not best.is_settled:
                self._ledger.phase += ", attacking the best in full"
                rival = trials.best_settled(most)
                self._attack(best.defended, least_exceeding(rival.distance) if rival else None)
            else:
                return

    def _raises_floor(self, most: int) -> bool:
        lowest = self._trials.best(most).distance
        seen = self.attacker.solves

        def goal() -> float:
            nonlocal lowest, seen
            if seen < (seen := self.attacker.solves):
                lowest = min(lowest, self._trials.best(most).distance)
            return least_tying(lowest)

        if is_whole := self._goes_through(most, goal):
            self._trials.raise_floor(most, lowest)
        return is_whole

    def _finds_smaller(self, best: Trial) -> bool:
        """One that does as well."""
        fewer = len(best.defended) - 1

        def is_found() -> bool:
            return not exceeds(self._trials.best(fewer).distance, best.distance)

        if fewer >= 0:
            self._goes_through(fewer, lambda: 0.0 if is_found() else least_exceeding(best.distance))
        return fewer >= 0 and is_found()

    def _goes_through(self, most: int, goal: Callable[[], float]) -> bool:
        """Was there enough effort left?"""
        for defended in unrefuted(self._attacks, most, goal):
            self._ledger.checkpoint()
            if not self._has_effort_left:
                return False
            if defended is None:
                self._branches += 1
            else:
                self._attack(defended, goal(), QUICK_EVALUATIONS)
        return True

    def _attack(self, defended: Closed, enough: float | None = None, effort: float = math.inf) -> None:
        self.attacker.attack(defended, enough, effort)
        self._ledger.sample()

    @property
    def _has_effort_left(self) -> bool:
        return self._steps < self._last_step

    @property
    def _steps(self) -> int:
        return self._branches + STEPS_PER_SOLVE * self.attacker.solves
