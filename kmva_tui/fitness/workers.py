"""Running an algorithm's own inner loops: compiled if the engine is, and on the run's share of the cores."""

import os
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from typing import Generic

from kmva_tui.cores import core_count
from kmva_tui.fitness.compiling.kernel import Kernel, S, kernel_for
from kmva_tui.fitness.switch import EngineSwitch


@dataclass
class _Turn(Generic[S]):
    struct: S
    kernel: Kernel[S]
    running: Future[None] | None = None


class Workers(Generic[S]):
    """Repeats a step on each struct that is put in, until the step returns False.

    They come out in the order that they went in, so an algorithm acts the same on any number of threads.
    """

    def __init__(
        self,
        step: Callable[[S], bool],
        switch: EngineSwitch,
        threads: Callable[[], int],
        checkpoint: Callable[[], None],
    ) -> None:
        self._step, self._switch, self._threads, self._checkpoint = step, switch, threads, checkpoint
        self._turns: deque[_Turn[S]] = deque()
        self._pool: ThreadPoolExecutor | None = None
        self._pool_size = 0

    def __len__(self) -> int:
        return len(self._turns)

    def put(self, struct: S) -> None:
        """Leave the struct alone until `get` gives it back."""
        self._turns.append(_Turn(struct, kernel_for(type(struct), self._step)))
        # Waking a thread takes longer than it saves on a struct that is alone.
        if len(self._turns) > 1 and (pool := self._current_pool()):
            for turn in self._turns:
                if not turn.running and self._switch.uses(turn.kernel):
                    turn.running = pool.submit(turn.kernel.run, turn.struct)

    def get(self) -> S:
        """The struct that went in first, once it is done."""
        self._checkpoint()
        turn = self._turns.popleft()
        if turn.running:
            turn.running.result()
        elif self._switch.uses(turn.kernel) or not self._interpret(turn):
            turn.kernel.run(turn.struct)
        return turn.struct

    def close(self) -> None:
        """Drop what is still in. The end of the run does this too."""
        self._turns.clear()
        if self._pool:
            self._pool.shutdown(cancel_futures=True)
        self._pool, self._pool_size = None, 0

    def _interpret(self, turn: _Turn[S]) -> bool:
        """Did it get to the end before compiled code could take over?"""
        with turn.struct.plain() as view:
            while not self._switch.uses(turn.kernel):
                self._checkpoint()
                started = time.perf_counter()
                has_more = self._step(view)
                self._switch.uncompiled_seconds += time.perf_counter() - started
                if not has_more:
                    return True
        return False

    def _current_pool(self) -> ThreadPoolExecutor | None:
        if (size := self._threads()) != self._pool_size:
            if self._pool:
                self._pool.shutdown()
            self._pool, self._pool_size = _new_pool(size) if size > 1 else None, size
        return self._pool


def _new_pool(size: int) -> ThreadPoolExecutor:
    """Some schedulers pack threads that often wake onto one core. So given all cores, it ties one to each."""
    has_all = hasattr(os, "sched_getaffinity") and size == core_count()
    cores = list(os.sched_getaffinity(0)) if has_all else []

    def take_core() -> None:
        if cores:
            with suppress(OSError):
                os.sched_setaffinity(0, {cores.pop()})

    return ThreadPoolExecutor(size, initializer=take_core)
