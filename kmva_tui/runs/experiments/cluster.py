"""An experiment's runs on a Dask cluster. Workers get everything over the wire and write nothing."""

import threading
import uuid
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import islice
from typing import Any

from distributed import Client, Future, KilledWorker, WorkerPlugin, get_worker, wait

from kmva_tui import __version__
from kmva_tui.discovery.plugins import find_plugin
from kmva_tui.errors import InputError
from kmva_tui.history.records import Outcome, Status
from kmva_tui.problem.design import Design
from kmva_tui.runs.experiments.jobs import Jobs
from kmva_tui.runs.experiments.local import Batches
from kmva_tui.runs.solve import solve_job
from kmva_tui.runs.stored import unpacked_problem

CONNECT_SECONDS = 15
FIRST_WORKER_SECONDS = 600
"""A batch system may take a while to start one."""
RUNS_PER_THREAD = 4
"""Submitted ahead: enough to keep workers busy, and few enough that memory stays flat."""


class _Supplies(WorkerPlugin):
    """The design and its networks. The scheduler hands these once to each worker, late ones included."""

    def __init__(self, design: Design, archives: Mapping[str, bytes]) -> None:
        self._design, self._archives = design, archives

    def setup(self, worker: Any) -> None:
        self._lock = threading.Lock()
        self._jobs = Jobs(self._design, lambda request: unpacked_problem(request, self._archives.__getitem__))

    def solve(self, slot: int) -> Outcome:
        with self._lock:
            job = self._jobs.job(slot)
        return solve_job(job)


def connect(address: str, design: Design) -> Any:
    """A client, once every worker present has been seen to have the same algorithms as this machine."""
    try:
        client: Any = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"Can't reach a Dask scheduler at {address}: {error}") from None
    try:
        _check_workers(client, sorted({cell.request.method.algorithm for cell in design.cells}))
    except BaseException:
        client.close()
        raise
    return client


def run_on_cluster(
    client: Any, design: Design, archives: Mapping[str, bytes], slots: Iterator[int]
) -> Batches:
    name = f"kmva-{uuid.uuid4().hex}"
    pending: dict[Future[Outcome], int] = {}
    client.register_plugin(_Supplies(design, archives), name=name)
    try:
        while True:
            room = RUNS_PER_THREAD * max(sum(client.nthreads().values()), 1) - len(pending)
            for slot in islice(slots, max(room, 0)):
                pending[client.submit(_solve, name, slot, key=(name, slot))] = slot
            if not pending:
                return
            with suppress(TimeoutError), client.as_current():
                wait(list(pending), timeout=0.5, return_when="FIRST_COMPLETED")
            yield [(pending.pop(future), _outcome(future)) for future in list(pending) if future.done()]
    finally:
        with suppress(Exception):  # the scheduler may be what went wrong
            client.cancel(list(pending))
            client.unregister_worker_plugin(name)


def _solve(supplies: str, slot: int) -> Outcome:
    outcome: Outcome = get_worker().plugins[supplies].solve(slot)  # type: ignore[attr-defined]
    return outcome


def _outcome(future: "Future[Outcome]") -> Outcome:
    if future.cancelled():
        raise InputError("The Dask scheduler went away. The same command resumes the experiment.")
    try:
        return future.result()
    except KilledWorker:
        return Outcome(Status.FAILED, None, "Every Dask worker that tried this run died.")
    except Exception as error:
        return Outcome(Status.FAILED, None, f"On its Dask worker: {type(error).__name__}: {error}")


def _check_workers(client: Any, algorithms: list[str]) -> None:
    try:
        client.wait_for_workers(1, timeout=FIRST_WORKER_SECONDS)
    except TimeoutError:
        raise InputError(
            f"No worker has joined the scheduler in {FIRST_WORKER_SECONDS // 60} minutes."
        ) from None
    here = _installed(algorithms)
    try:
        everywhere = client.run(_installed, algorithms)
    except Exception as error:
        raise InputError(f"A Dask worker can't run kmva; install it on all of them. ({error})") from None
    for address, there in everywhere.items():
        for name in here:
            if there[name] != here[name]:
                raise InputError(
                    f"The Dask worker {address} needs {name} from {here[name]}, but has: {there[name]}"
                )


def _installed(algorithms: list[str]) -> dict[str, str]:
    found = {"kmva": f"kmva-tui {__version__}"}
    for name in algorithms:
        try:
            plugin = find_plugin(name)
            found[name] = plugin.fault or f"{plugin.package} {plugin.version}"
        except InputError as error:
            found[name] = str(error)
    return found
