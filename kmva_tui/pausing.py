"""Ctrl-Z: stopping with all our solvers, holding no lock, and not counting the time."""

import os
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol


class Follower(Protocol):
    def pause(self) -> None: ...

    def resume(self, seconds: float) -> None: ...


followers: set[Follower] = set()
_paused_seconds = 0.0
_deferrals = 0
_is_due = False


def clock() -> float:
    """Seconds, without those spent paused."""
    return time.perf_counter() - _paused_seconds


def discount(seconds: float) -> None:
    global _paused_seconds
    _paused_seconds += seconds


def on_stop_signal(*_: object) -> None:
    global _is_due
    _is_due = _deferrals > 0
    if _is_due:
        return
    started, paused = time.perf_counter(), list(followers)
    for follower in paused:
        follower.pause()
    os.kill(os.getpid(), signal.SIGSTOP)
    discount(seconds := time.perf_counter() - started)
    for follower in paused:
        follower.resume(seconds)


@contextmanager
def deferred() -> Iterator[None]:
    """A pause waits for the end of this. Handlers run on the main thread, so only that one counts."""
    global _deferrals
    step = int(threading.current_thread() is threading.main_thread())
    _deferrals += step
    try:
        yield
    finally:
        _deferrals -= step
        if step and _is_due:
            on_stop_signal()
