"""A job to a stored result: the path that the command line, the worker and the Python API share."""

import signal
import time
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import replace

from kmva_tui.cores import core_count
from kmva_tui.errors import HistoryError, HistoryLockedError, HistoryUnavailableError
from kmva_tui.history import rescue
from kmva_tui.history.database import BUSY_SECONDS
from kmva_tui.history.journal import Journal
from kmva_tui.history.owner import HEARTBEAT_SECONDS
from kmva_tui.history.records import Outcome, Run, Status
from kmva_tui.pausing import clock
from kmva_tui.problem.result import Result
from kmva_tui.runs.job import Job
from kmva_tui.runs.solver.client import Solver
from kmva_tui.runs.supervise import TICK_SECONDS, Supervisor
from kmva_tui.signals import caught_signals

# How long it tries to store an ending: if someone is waiting, and if nobody else could ever see the answer.
BRIEF_SECONDS, UNSEEN_SECONDS = 2, 86_400


def execute(
    job: Job,
    journal: Journal | None,
    *,
    solver: Solver | None = None,
    on_progress: Callable[[Result], None] = lambda result: None,
    warn: Callable[[str], None] | None = None,
    passes_signals_on: bool = False,
) -> Run:
    """Solve, writing progress to the journal. Without `warn`, nobody is watching.

    A signal ends the run. Inside someone else's program it must then take its usual course.
    """
    writer = _ProgressWriter(journal)
    with caught_signals() as signals:
        with closing(solver or Solver()) as solver:
            supervisor = Supervisor(job, solver)

            def wants_cancel() -> bool:
                if result := supervisor.so_far():
                    on_progress(result)
                # With its history deleted, nobody could read the answer or cancel the run.
                is_abandoned = bool(journal and not warn and not journal.path.exists())
                return bool(signals) or is_abandoned or writer.write(result, solver)

            outcome = supervisor.finish(wants_cancel)
        if outcome.status is Status.CANCELLED and signals and signals[0] != signal.SIGINT:
            outcome = replace(outcome, status=Status.INTERRUPTED, error=f"Stopped by {signals[0].name}.")
        run_id = journal.run_id if journal and store_ending(journal, outcome, warn, signals) else None
    if signals and passes_signals_on:
        signal.raise_signal(signals[0])
    return Run(**vars(outcome), id=run_id, request=job.request, versions=job.versions)


def store_ending(
    journal: Journal,
    outcome: Outcome,
    warn: Callable[[str], None] | None = None,
    signals: list[signal.Signals] | None = None,
) -> bool:
    """Is it stored? While that fails, the answer is kept in a file that the history takes in later."""
    started, kept = clock(), None
    while True:
        try:
            journal.end(outcome, BRIEF_SECONDS)
        except HistoryError as error:
            may_pass = isinstance(error, HistoryUnavailableError) and journal.path.exists()
            kept = kept or (rescue.keep(journal.path, journal.run_id, outcome) if may_pass else None)
            if signals or (warn and not isinstance(error, HistoryLockedError)):
                patience = BRIEF_SECONDS
            else:
                patience = BUSY_SECONDS if kept or warn else UNSEEN_SECONDS
            if not may_pass or clock() - started >= patience:
                later = f" yet. It is kept in {kept}, and will be run {journal.run_id} once that has passed"
                if warn:
                    warn(f"{error} This result is not stored{later * bool(kept)}.")
                return False
            time.sleep(TICK_SECONDS)
        else:
            rescue.discard(kept)
            return True


class _ProgressWriter:
    """Writes progress only when there is some, and a heartbeat otherwise. It never waits long for a lock."""

    def __init__(self, journal: Journal | None) -> None:
        self._journal = journal
        self._written: object = None
        self._written_at = clock()

    def write(self, result: Result | None, solver: Solver) -> bool:
        """Also tells the solver its share of the cores. Has someone asked for a cancel?"""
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
            if news != self._written or clock() - self._written_at > HEARTBEAT_SECONDS:
                self._journal.beat(result, TICK_SECONDS)
                self._written, self._written_at = news, clock()
        with suppress(HistoryError):
            solver.limit_cores(self._journal.share_of(core_count(), TICK_SECONDS))
            return self._journal.cancel_requested(TICK_SECONDS)
        return False
