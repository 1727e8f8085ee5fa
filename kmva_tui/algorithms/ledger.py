"""The bookkeeping that plugins are spared: best sets, counts, the trace and progress."""

import math
from collections.abc import Callable
from typing import Any

from kmva_tui.algorithms.best import BestSets
from kmva_tui.algorithms.limits import Limits
from kmva_tui.algorithms.progress import Progress
from kmva_tui.algorithms.state import State, Trace
from kmva_tui.errors import AlgorithmError
from kmva_tui.fitness.compiling.kernel import S
from kmva_tui.fitness.evaluator import Evaluator
from kmva_tui.fitness.workers import Workers
from kmva_tui.pausing import clock
from kmva_tui.problem.model import Closed
from kmva_tui.problem.result import Point, finite
from kmva_tui.problem.tolerance import exceeds

UPDATE_SECONDS = 0.2


class Ledger:
    """Of one call of an algorithm."""

    def __init__(
        self, evaluator: Evaluator, limits: Limits, on_update: Callable[[State], None] | None
    ) -> None:
        self.evaluator, self.limits = evaluator, limits
        self.evaluations = 0
        self.bound = math.inf
        self.all_sets = self.all_distinct = False
        self.progress = Progress()
        self.phase = ""
        self.series: dict[str, float] = {}
        self.memory: dict[str, Any] = {}
        self._workers: list[Workers[Any]] = []
        self._on_update = on_update
        self._trace = Trace()
        self._next_update = 0.0
        self.baseline = evaluator.baseline
        self.best = BestSets(evaluator, self.baseline)
        evaluator.before_search = self.checkpoint
        limits.after_compiling = self.progress.restart_clock  # the pace is about to change
        self._publish()

    def increase(self, distance: float) -> float:
        return distance - self.baseline if exceeds(distance, self.baseline) else 0.0

    def workers(self, step: Callable[[S], bool]) -> Workers[S]:
        workers = Workers(step, self.evaluator.engine, self.limits.threads, self.checkpoint)
        self._workers.append(workers)
        return workers

    def offer(self, closed: Closed, distance: float) -> None:
        if self.best.offer(closed, distance):
            self.tighten(self.bound)
            self._trace.add(self._point())
            # At once, so that the set survives whatever the algorithm does next.
            self._publish()

    def tighten(self, bound: float) -> None:
        if exceeds(self.best.distance, self.baseline + bound):
            found = self.increase(self.best.distance)
            raise AlgorithmError(
                f"It claimed that no increase exceeds {bound:g}, but one set gives {found:g}."
            )
        self.bound = min(self.bound, bound)

    def sample(self) -> None:
        if self._trace.is_due():
            self._trace.add(self._point())

    def checkpoint(self) -> None:
        self.limits.check(now := clock())
        if now >= self._next_update:
            self.sample()
            self._publish()

    def close(self) -> State:
        """The last state. Searches made after this are never interrupted."""
        self.evaluator.before_search = lambda: None
        for workers in self._workers:
            workers.close()
        return self._state()

    def _publish(self) -> None:
        self._next_update = clock() + UPDATE_SECONDS
        if self._on_update:
            self._on_update(self._state())

    def _state(self) -> State:
        best, engine = self.best, self.evaluator.engine
        return State(
            baseline=self.baseline,
            distance=best.distance,
            first=best.first,
            tied=tuple(best.tied),
            distinct=tuple(best.distinct),
            bound=self.bound,
            # Reaching a bound is a proof, and nothing beats a cut.
            optimal=not exceeds(self.baseline + self.bound, best.distance),
            all_sets=self.all_sets and not best.overflowed,
            all_distinct=(self.all_sets and not best.overflowed)
            or (self.all_distinct and not best.distinct_overflowed),
            evaluations=self.evaluations,
            searches=engine.searches,
            seconds=self.limits.seconds,
            engine=engine.name,
            progress=self.progress.share,
            seconds_left=self.progress.seconds_left(clock()),
            phase=self.phase,
            trace=[*self._trace.points, self._point()],
        )

    def _point(self) -> Point:
        return Point(
            evaluations=self.evaluations,
            seconds=round(self.limits.seconds, 5),
            best=finite(self.increase(self.best.distance)),
            bound=finite(self.bound),
            series={name: value for name, value in self.series.items() if math.isfinite(value)},
        )
