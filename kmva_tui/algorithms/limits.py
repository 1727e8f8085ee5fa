"""What a run may use: its time, its cores, and the user's patience."""

import math
from collections.abc import Callable
from typing import Literal

from kmva_tui.algorithms.state import Observer
from kmva_tui.cores import core_count
from kmva_tui.fitness.switch import COMPILING, EngineSwitch
from kmva_tui.pausing import clock
from kmva_tui.problem.request import Method

POLL_SECONDS = 0.05


class StopSearch(BaseException):
    """Unwinds an algorithm. Not an Exception, so that a plugin's own handlers let it pass."""


class Limits:
    """One for each run, however many times it calls its algorithm."""

    def __init__(
        self, engine: EngineSwitch, started: float, method: Method, observer: Observer | None
    ) -> None:
        self.started = started
        self.deadline = engine.deadline = started + (method.time_limit or math.inf)
        self.stopped_by: Literal["time_limit", "cancel"] | None = None
        self.after_compiling: Callable[[], None] = lambda: None
        self._most_threads = method.threads or core_count()
        self._observer = observer
        self._next_poll = 0.0
        self._compiling_since = math.inf
        engine.on_wait = self._waiting

    @property
    def seconds(self) -> float:
        return clock() - self.started

    def threads(self) -> int:
        return min(self._most_threads, self._observer.cores() if self._observer else core_count())

    def check(self, now: float) -> None:
        """Raises StopSearch once the time is up or the run is cancelled, and ever after."""
        if now < self._next_poll:
            return
        is_cancelled = self._observer and self._observer.wants_stop()
        now = clock()  # the observer may just have heard of a pause
        if self.stopped_by is None and (is_cancelled or now >= self.deadline):
            self.stopped_by = "time_limit" if now >= self.deadline else "cancel"
        if self.stopped_by:
            raise StopSearch
        self._next_poll = min(now + POLL_SECONDS, self.deadline)

    def _waiting(self, reason: str) -> None:
        """Compiling is done once for all runs, so it doesn't use up this run's time limit."""
        now = clock()
        if waited := max(0.0, now - self._compiling_since):
            self.deadline += waited
            self.after_compiling()
        self._compiling_since = now if reason == COMPILING else math.inf
        if self._observer:
            self._observer.waiting(reason)
