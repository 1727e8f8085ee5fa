"""Taking an experiment to its end. Only this process writes the history.

Detached, it is `python -m kmva_tui.runs.experiments.coordinator HISTORY EXPERIMENT WORKERS [SCHEDULER]`.
"""

import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from kmva_tui.discovery.installing import install_command
from kmva_tui.errors import InputError
from kmva_tui.history.experiments import Ended, Experiments
from kmva_tui.history.records import Outcome, Status
from kmva_tui.history.store import Store
from kmva_tui.problem.design import Design
from kmva_tui.runs.execute import caught_signals
from kmva_tui.runs.experiments.jobs import Jobs
from kmva_tui.runs.experiments.local import Batches, run_locally
from kmva_tui.runs.job import versions_with
from kmva_tui.runs.stored import stored_problem

WRITE_SECONDS = 1.0
"""Runs are stored in batches, so a coordinator that is killed loses at most this much finished work."""


def connect(scheduler: str, design: Design) -> Any:
    if find_spec("distributed") is None:
        raise InputError(f"--scheduler needs Dask. Install it with: {install_command('distributed')}")
    from kmva_tui.runs.experiments import cluster

    return cluster.connect(scheduler, design)


def coordinate(
    store: Store,
    experiment_id: int,
    workers: int,
    scheduler: str | None = None,
    on_progress: Callable[[int], None] = lambda done: None,
) -> Status:
    """Make the runs that the history lacks. `on_progress` hears how many there are in all."""
    experiments = Experiments(store)
    status, error = Status.FAILED, None
    try:
        with caught_signals() as signals, ExitStack() as stack:
            jobs = Jobs(experiments.design(experiment_id), lambda request: stored_problem(store, request))
            done = experiments.slots_done(experiment_id)
            slots = (slot for slot in range(jobs.design.size) if slot not in done)
            batches = stack.enter_context(closing(_start(stack, store, jobs, slots, workers, scheduler)))
            status = _record(
                _Writer(experiments, experiment_id, jobs), batches, signals, len(done), on_progress
            )
    except Exception as raised:
        error = str(raised) or type(raised).__name__
        raise
    finally:
        experiments.end(experiment_id, status, error)
    return status


def _start(
    stack: ExitStack, store: Store, jobs: Jobs, slots: Iterator[int], workers: int, scheduler: str | None
) -> Batches:
    if scheduler is None:
        return run_locally(jobs, slots, workers)
    client = stack.enter_context(closing(connect(scheduler, jobs.design)))
    from kmva_tui.runs.experiments.cluster import run_on_cluster

    requests = [cell.request for cell in jobs.design.cells]
    digests = {
        each for request in requests for each in (request.network.digest, request.demand_digest) if each
    }
    return run_on_cluster(client, jobs.design, {digest: store.archive(digest) for digest in digests}, slots)


class _Writer:
    def __init__(self, experiments: Experiments, experiment_id: int, jobs: Jobs) -> None:
        self._experiments, self._id, self._jobs = experiments, experiment_id, jobs
        self._unwritten: list[Ended] = []
        self.written_at = time.monotonic()

    def add(self, slot: int, outcome: Outcome) -> None:
        request = self._jobs.design.request(slot)
        versions = versions_with(self._jobs.plugin(request.method.algorithm))
        self._unwritten.append(Ended(slot, request, versions, outcome))

    def write(self) -> bool:
        """Has someone asked for a cancel?"""
        batch, self._unwritten, self.written_at = self._unwritten, [], time.monotonic()
        return self._experiments.add_runs(self._id, batch)


def _record(
    writer: _Writer,
    batches: Batches,
    signals: list[signal.Signals],
    done: int,
    on_progress: Callable[[int], None],
) -> Status:
    try:
        for batch in batches:
            for slot, outcome in batch:
                writer.add(slot, outcome)
            done += len(batch)
            on_progress(done)
            if signals:
                return Status.CANCELLED if signals[0] == signal.SIGINT else Status.INTERRUPTED
            if time.monotonic() - writer.written_at >= WRITE_SECONDS and writer.write():
                return Status.CANCELLED
        return Status.FINISHED
    finally:
        writer.write()


if __name__ == "__main__":
    coordinate(Store(Path(sys.argv[1])), int(sys.argv[2]), int(sys.argv[3]), "".join(sys.argv[4:]) or None)
