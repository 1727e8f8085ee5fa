"""Having the run's algorithm attack one defence after another."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from kmva_tui.algorithms.best import BestSets
from kmva_tui.algorithms.contract import Algorithm
from kmva_tui.algorithms.ledger import Ledger
from kmva_tui.algorithms.limits import Limits, StopSearch
from kmva_tui.algorithms.running import run_algorithm
from kmva_tui.algorithms.state import State
from kmva_tui.fitness.evaluator import Evaluator
from kmva_tui.problem.model import Closed
from kmva_tui.problem.tolerance import least_tying
from kmva_tui.runs.defence.attacks import Attack, Attacks
from kmva_tui.runs.defence.trials import Finding, Trials


class Attacker:
    def __init__(
        self,
        algorithm: Algorithm,
        evaluator: Evaluator,
        limits: Limits,
        seed: int,
        checkpoint: Callable[[], None],
    ) -> None:
        self._algorithm, self._evaluator, self._limits, self._seed = algorithm, evaluator, limits, seed
        self._checkpoint = checkpoint
        self._memory: dict[str, Any] = {}
        self._ledger: _AttackLedger | None = None
        self._past_evaluations = self.solves = 0
        self.attacks = Attacks(evaluator)
        self.trials = Trials(self.attacks)

    @property
    def evaluations(self) -> int:
        return self._past_evaluations + (self._ledger.evaluations if self._ledger else 0)

    @property
    def unfinished(self) -> Finding | None:
        """What the solve at hand has so far."""
        return self._ledger.finding() if self._ledger else None

    def attack(self, defended: Closed, enough: float | None = None, effort: float = math.inf) -> None:
        """Until the algorithm ends, or has made so many evaluations, or finds a distance that is enough."""
        # No set beats what is guaranteed with fewer defended, so reaching that is a proof.
        stop_at = min(least_tying(self.trials[defended].guarantee), math.inf if enough is None else enough)
        state = self._solve(defended, stop_at, effort)
        if enough is None or state.distance < enough:
            self.trials.enter(defended).is_finished = state.evaluations < effort

    def list_ties(self, defended: Closed) -> None:
        state = self._solve(defended, None, math.inf)
        self.trials[defended].ties = state

    def _solve(self, defended: Closed, stop_at: float | None, effort: float) -> State:
        evaluator = self._evaluator.defending(defended)
        ledger = _AttackLedger(evaluator, self._limits, self._checkpoint, stop_at, effort)
        ledger.best.offer(*self.attacks.worst_against(defended))
        ledger.memory, self._ledger = self._memory, ledger
        self.solves += 1
        try:
            with suppress(StopSearch):
                ledger.checkpoint()
                run_algorithm(self._algorithm, ledger, self._seed + self.solves - 1)
        finally:
            state = ledger.close()
            self.trials.learn(ledger.finding())
            self._past_evaluations, self._ledger = self.evaluations, None
        self.trials.check_claims()
        self._checkpoint()
        return state


class _AttackLedger(Ledger):
    """Ends a solve that has done its part. Only one with no distance to stop at keeps ties."""

    def __init__(
        self,
        evaluator: Evaluator,
        limits: Limits,
        checkpoint: Callable[[], None],
        stop_at: float | None,
        effort: float,
    ) -> None:
        super().__init__(evaluator, limits, None)
        self.best = BestSets(evaluator, self.baseline, keeps_ties=stop_at is None)
        self._checkpoint, self._stop_at, self._effort = checkpoint, stop_at, effort

    def checkpoint(self) -> None:
        self._checkpoint()
        is_enough = self._stop_at is not None and self.best.distance >= self._stop_at
        if is_enough or self.evaluations >= self._effort:
            raise StopSearch

    def finding(self) -> Finding:
        defended = self.evaluator.problem.defended
        attack = Attack(self.best.first - defended, self.best.distance)
        return Finding(defended, attack, self.baseline + self.bound)
