"""The signals that end a process. The first asks for a tidy end; a second Ctrl-C ends it at once."""

import ctypes
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from kmva_tui import pausing

_is_ours = False


def take_over() -> None:
    """For our own commands. In someone else's program, a second Ctrl-C goes to their handler instead."""
    global _is_ours
    _is_ours = True
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        _handle_once()
    if signal.getsignal(signal.SIGTSTP) == signal.SIG_DFL:
        signal.signal(signal.SIGTSTP, pausing.on_stop_signal)


@contextmanager
def caught_signals() -> Iterator[list[signal.Signals]]:
    """Collects them, so that a run can store what it has. Whoever does must never wait long."""
    caught: list[signal.Signals] = []
    before: dict[signal.Signals, Any] = {}

    def note(number: int, _: object) -> None:
        caught.append(signal.Signals(number))
        if number == signal.SIGINT:
            signal.signal(number, signal.SIG_DFL if _is_ours else before[signal.SIGINT])

    handlers: dict[signal.Signals, Any] = {signal.SIGINT: note, signal.SIGTERM: note}
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as under nohup
        handlers[signal.SIGHUP] = note
    if signal.getsignal(signal.SIGTSTP) == signal.SIG_DFL:
        handlers[signal.SIGTSTP] = pausing.on_stop_signal
    if threading.current_thread() is threading.main_thread():
        before |= {number: signal.signal(number, handler) for number, handler in handlers.items()}
        if _is_ours:
            _handle_once()
    try:
        yield caught
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
        if before and _is_ours:
            _handle_once()


def _handle_once() -> None:
    """Python hears no signal inside a long call to igraph or GDAL. So the kernel itself, where the C library
    can ask it to, goes back to ending the process once it has delivered one Ctrl-C."""
    with suppress(AttributeError):
        current = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.c_int)(("PyOS_getsig", ctypes.pythonapi))
        ctypes.CDLL(None).sysv_signal(signal.SIGINT.value, ctypes.c_void_p(current(signal.SIGINT)))
