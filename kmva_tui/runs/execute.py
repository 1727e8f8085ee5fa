"""A job to a stored result: the path that the command line, the worker and the Python API share."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from kmva_tui.cores import core_count
from kmva_tui.errors import HistoryError
from kmva_tui.history.journal import Journal
from kmva_tui.history.owner import HEARTBEAT_SECONDS
from kmva_tui.history.records import Run, Status
from kmva_tui.problem.result import Result
from kmva_tui.runs.job import Job
from kmva_tui.runs.solver_process import SolverProcess
from kmva_tui.runs.supervise import TICK_SECONDS, Supervisor


def execute(
    job: Job,
    journal: Journal | None,
    on_progress: Callable[[Result], None] = lambda result: None,
    warn: Callable[[str], None] = lambda message: None,
    is_abandoned: Callable[[], bool] = lambda: False,
    *,
    passes_signals_on: bool = False,
) -> Run:
    """Solve in a child process, writing progress to the journal. The answer survives a history that fails.

    A signal ends the run. Inside someone else's program it must then take its usual course.
    """
    scribe = _Scribe(journal)
    with caught_signals() as signals:
        solver = SolverProcess({None: job}.__getitem__)
        try:
            supervisor = Supervisor(job, solver)
            while (outcome := supervisor.follow(TICK_SECONDS)) is None:
                if result := supervisor.so_far():
                    on_progress(result)
                if scribe.write(result) or signals or is_abandoned():
                    supervisor.cancel()
                if journal:
                    with suppress(HistoryError):
                        solver.limit_cores(journal.share_of(core_count(), TICK_SECONDS))
        finally:
            solver.close()
        if outcome.status is Status.CANCELLED and signals and signals[0] != signal.SIGINT:
            outcome = replace(outcome, status=Status.INTERRUPTED, error=f"Stopped by {signals[0].name}.")
        try:
            if journal:
                journal.end(outcome)
        except HistoryError as error:
            warn(f"{error} This result is not stored.")
            journal = None
    if signals and passes_signals_on:
        signal.raise_signal(signals[0])
    return Run(
        **vars(outcome), id=journal.run_id if journal else None, request=job.request, versions=job.versions
    )


class _Scribe:
    """Writes progress only when there is some, and a heartbeat otherwise. It never waits long for a lock."""

    def __init__(self, journal: Journal | None) -> None:
        self._journal = journal
        self._written: object = None
        self._written_at = time.monotonic()

    def write(self, result: Result | None) -> bool:
        """Has someone asked for a cancel?"""
        if self._journal is None:
            return False
        news = result and (
            result.evaluations,
            result.phase,
            result.progress,
            result.upper_bound,
            int(result.seconds),
        )
        with suppress(HistoryError):  # the final write reports it, if it lasts
            if news != self._written or time.monotonic() - self._written_at > HEARTBEAT_SECONDS:
                self._journal.beat(result, TICK_SECONDS)
                self._written, self._written_at = news, time.monotonic()
        with suppress(HistoryError):
            return self._journal.cancel_requested(TICK_SECONDS)
        return False


@contextmanager
def caught_signals() -> Iterator[list[signal.Signals]]:
    """Collect the signals that ask a process to end, so that it can store what it has first."""
    caught: list[signal.Signals] = []
    wanted = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as under nohup
        wanted.append(signal.SIGHUP)
    if threading.current_thread() is not threading.main_thread():
        wanted = []
    before = {
        each: signal.signal(each, lambda number, _: caught.append(signal.Signals(number))) for each in wanted
    }
    try:
        yield caught
    finally:
        for each, handler in before.items():
            signal.signal(each, handler)
