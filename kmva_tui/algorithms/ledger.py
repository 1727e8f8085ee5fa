"""The bookkeeping that plugins are spared: best sets, counts, the trace, progress and when to stop."""

import math
import time
from collections.abc import Callable
from typing import Any, Literal

from kmva_tui.algorithms.best import BestSets
from kmva_tui.algorithms.progress import Progress
from kmva_tui.algorithms.state import Observer, State, Trace
from kmva_tui.cores import core_count
from kmva_tui.errors import AlgorithmError
from kmva_tui.fitness.compiling.kernel import S
from kmva_tui.fitness.evaluator import Evaluator
from kmva_tui.fitness.switch import COMPILING
from kmva_tui.fitness.workers import Workers
from kmva_tui.problem.model import Closed
from kmva_tui.problem.request import Method
from kmva_tui.problem.result import Point, finite
from kmva_tui.problem.tolerance import exceeds

UPDATE_SECONDS = 0.2
POLL_SECONDS = 0.05


class StopSearch(BaseException):
    """Unwinds an algorithm. Not an Exception, so that a plugin's own handlers let it pass."""


class Ledger:
    def __init__(
        self, evaluator: Evaluator, started: float, method: Method, observer: Observer | None
    ) -> None:
        self.evaluator = evaluator
        self._workers: list[Workers[Any]] = []
        self._most_threads = method.threads or core_count()
        time_limit = method.time_limit
        self.deadline = evaluator.engine.deadline = math.inf if time_limit is None else started + time_limit
        self.evaluations = 0
        self.bound = math.inf
        self.all_sets = False
        self.progress = Progress()
        self.phase = ""
        self.series: dict[str, float] = {}
        self.stopped_by: Literal["time_limit", "cancel"] | None = None
        self._started = started
        self._observer = observer
        self._trace = Trace()
        self._next_poll = self._next_update = 0.0
        self._compiling_since = math.inf
        self.baseline = evaluator.baseline
        self.best = BestSets(evaluator, self.baseline)
        evaluator.before_search = self.checkpoint
        evaluator.engine.on_wait = self._waiting
        self._publish()

    def increase(self, distance: float) -> float:
        return distance - self.baseline if exceeds(distance, self.baseline) else 0.0

    def workers(self, step: Callable[[S], bool]) -> Workers[S]:
        self._workers.append(workers := Workers(step, self.evaluator.engine, self._threads, self.checkpoint))
        return workers

    def _threads(self) -> int:
        return min(self._most_threads, self._observer.cores() if self._observer else core_count())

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
        now = time.perf_counter()
        if now < self._next_poll:
            return
        if self.stopped_by is None and now >= self.deadline:
            self.stopped_by = "time_limit"
        elif self.stopped_by is None and self._observer and self._observer.wants_stop():
            self.stopped_by = "cancel"
        if self.stopped_by:
            raise StopSearch
        self._next_poll = min(now + POLL_SECONDS, self.deadline)
        if now >= self._next_update:
            self.sample()
            self._publish()

    def close(self) -> State:
        """The last state. Searches made after this are never interrupted."""
        self.evaluator.before_search = lambda: None
        for workers in self._workers:
            workers.close()
        return self._state()

    def _waiting(self, reason: str) -> None:
        """Compiling is done once for all runs, so it doesn't use up this run's time limit."""
        now = time.perf_counter()
        waited = max(0.0, now - self._compiling_since)
        self.deadline += waited
        if waited:  # the pace is about to change
            self.progress.restart_clock()
        self._compiling_since = now if reason == COMPILING else math.inf
        if self._observer:
            self._observer.waiting(reason)

    def _publish(self) -> None:
        self._next_update = time.perf_counter() + UPDATE_SECONDS
        if self._observer:
            self._observer.update(self._state())

    def _state(self) -> State:
        best, engine = self.best, self.evaluator.engine
        return State(
            baseline=self.baseline,
            distance=best.distance,
            first=best.first,
            tied=tuple(best.tied),
            bound=self.bound,
            # Reaching a bound is a proof, and nothing beats a cut.
            optimal=not exceeds(self.baseline + self.bound, best.distance),
            all_sets=self.all_sets and not best.overflowed,
            evaluations=self.evaluations,
            searches=engine.searches,
            seconds=time.perf_counter() - self._started,
            engine=engine.name,
            progress=self.progress.share,
            seconds_left=self.progress.seconds_left(time.perf_counter()),
            phase=self.phase,
            trace=[*self._trace.points, self._point()],
        )

    def _point(self) -> Point:
        return Point(
            evaluations=self.evaluations,
            seconds=round(time.perf_counter() - self._started, 5),
            best=finite(self.increase(self.best.distance)),
            bound=finite(self.bound),
            series={name: value for name, value in self.series.items() if math.isfinite(value)},
        )
