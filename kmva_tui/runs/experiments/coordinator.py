"""Taking an experiment to its end. Only this process writes the history.

Detached, it is `python -m kmva_tui.runs.experiments.coordinator HISTORY EXPERIMENT WORKERS [SCHEDULER]`.
"""

import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from importlib.util import find_spec
from pathlib import Path

from kmva_tui.discovery.installing import install_command
from kmva_tui.errors import HistoryUnavailableError, InputError
from kmva_tui.history.database import BUSY_SECONDS
from kmva_tui.history.experiments import Ended, Experiments
from kmva_tui.history.records import Status
from kmva_tui.history.store import Store
from kmva_tui.pausing import clock
from kmva_tui.problem.design import Design
from kmva_tui.runs.experiments.jobs import Jobs
from kmva_tui.runs.experiments.local import Batch, Batches, run_locally
from kmva_tui.runs.job import versions_with
from kmva_tui.runs.stored import unpacked_problem
from kmva_tui.runs.supervise import TICK_SECONDS
from kmva_tui.signals import caught_signals

WRITE_SECONDS = 1.0
"""Runs are stored in batches, so a coordinator that is killed loses at most this much finished work."""
HURRIED_SECONDS = 2


def check_cluster(scheduler: str, design: Design) -> None:
    if find_spec("distributed") is None:
        raise InputError(f"--scheduler needs Dask. Install it with: {install_command('distributed')}")
    from kmva_tui.runs.experiments import cluster

    cluster.check_cluster(scheduler, design)


def coordinate(
    store: Store,
    experiment_id: int,
    workers: int,
    scheduler: str | None = None,
    on_progress: Callable[[int, str], None] = lambda done, notice: None,
) -> Status:
    """Make the runs that the history lacks. `on_progress` hears how many there are, and why it waits."""
    experiments = Experiments(store)
    status, error, signals = Status.FAILED, None, list[signal.Signals]()
    try:
        design, done = experiments.design(experiment_id), experiments.slots_done(experiment_id)
        archives = {digest: store.archive(digest) for digest in design.input_digests}
        jobs = Jobs(design, lambda request: unpacked_problem(request, archives.__getitem__))
        slots = (slot for slot in range(design.size) if slot not in done)
        writer = _Writer(experiments, experiment_id, jobs, len(done))
        with caught_signals() as signals:
            try:
                with closing(_start(jobs, archives, slots, workers, scheduler)) as batches:
                    status = _record(writer, batches, signals, on_progress)
            finally:
                writer.write_rest(signals)
    except Exception as raised:
        status, error = Status.FAILED, str(raised) or type(raised).__name__
        raise
    finally:
        with suppress(HistoryUnavailableError):  # then it counts as interrupted, and can be resumed
            experiments.end(
                experiment_id, status, error, HURRIED_SECONDS if signals or error else BUSY_SECONDS
            )
    return status


def _start(
    jobs: Jobs, archives: dict[str, bytes], slots: Iterator[int], workers: int, scheduler: str | None
) -> Batches:
    if scheduler is None:
        return run_locally(jobs, slots, workers)
    from kmva_tui.runs.experiments.cluster import run_on_cluster

    return run_on_cluster(scheduler, jobs.design, archives, slots)


class _Writer:
    """Holds on to runs while the history is locked or its disk is full."""

    def __init__(self, experiments: Experiments, experiment_id: int, jobs: Jobs, done: int) -> None:
        self._experiments, self._id, self._jobs = experiments, experiment_id, jobs
        self._unwritten: list[Ended] = []
        self._tried_at = clock()
        self.done, self.fault = done, ""

    def add(self, batch: Batch) -> bool:
        """Has someone asked for a cancel?"""
        for slot, outcome in batch.ended:
            request = self._jobs.design.request(slot)
            versions = versions_with(self._jobs.plugin(request.method.algorithm))
            self._unwritten.append(Ended(slot, request, versions, outcome))
        self.done += len(batch.ended)
        return clock() - self._tried_at >= WRITE_SECONDS and self._write(batch.notice, TICK_SECONDS)

    def write_rest(self, signals: list[signal.Signals]) -> None:
        started = clock()
        while self._unwritten:
            self._write("", HURRIED_SECONDS)
            if self.fault and (signals or clock() - started > BUSY_SECONDS):
                raise HistoryUnavailableError(f"{self.fault} The same command makes the missing runs again.")
            time.sleep(TICK_SECONDS * bool(self.fault))

    def _write(self, notice: str, wait: float) -> bool:
        try:
            is_cancelled = self._experiments.add_runs(self._id, self._unwritten, notice, wait)
        except HistoryUnavailableError as error:
            self.fault, is_cancelled = str(error), False
        else:
            self.fault, self._unwritten = "", []
        self._tried_at = clock()
        return is_cancelled


def _record(
    writer: _Writer, batches: Batches, signals: list[signal.Signals], on_progress: Callable[[int, str], None]
) -> Status:
    for batch in batches:
        is_cancelled = writer.add(batch)
        on_progress(
            writer.done, batch.notice or (writer.fault and f"{writer.fault} Runs are held meanwhile.")
        )
        if signals or is_cancelled:
            return Status.INTERRUPTED if signals and signals[0] != signal.SIGINT else Status.CANCELLED
    return Status.FINISHED


if __name__ == "__main__":
    coordinate(Store(Path(sys.argv[1])), int(sys.argv[2]), int(sys.argv[3]), "".join(sys.argv[4:]) or None)
