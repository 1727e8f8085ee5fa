"""What a Dask worker does for an experiment. It gets everything over the wire, and writes nothing."""

import threading
from collections.abc import Mapping
from typing import Any

from distributed import WorkerPlugin, get_worker

from kmva_tui import __version__
from kmva_tui.discovery.plugins import find_plugin
from kmva_tui.errors import InputError
from kmva_tui.history.records import Outcome
from kmva_tui.problem.design import Design
from kmva_tui.runs.experiments.jobs import Jobs
from kmva_tui.runs.solver.client import Solver
from kmva_tui.runs.stored import unpacked_problem
from kmva_tui.runs.supervise import Supervisor

IDLE_SECONDS = 30


class Supplies(WorkerPlugin):
    """The design and its networks. The scheduler hands these once to each worker, late ones included."""

    def __init__(self, design: Design, archives: Mapping[str, bytes]) -> None:
        self._design, self._archives, self._expected = design, archives, installed(design)

    def setup(self, worker: Any) -> None:
        self._worker, self._lock, self._is_over = worker, threading.Lock(), False
        self._jobs: Jobs | None = None
        self._idle: dict[Solver, threading.Timer] = {}

    def teardown(self, worker: Any) -> None:
        self._is_over = True
        for solver in list(self._idle):
            self._retire(solver)

    def solve(self, key: object, slot: int) -> Outcome:
        with self._lock:
            if self._jobs is None:
                check_alike(self._worker.address, installed(self._design), self._expected)
                self._jobs = Jobs(
                    self._design, lambda request: unpacked_problem(request, self._archives.__getitem__)
                )
            job = self._jobs.job(slot)
        solver = self._take_solver()
        try:
            return Supervisor(job, solver).finish(lambda: self._is_over or self._is_dropped(key))
        finally:
            # A coordinator that was killed never says that it is over.
            self._idle[solver] = timer = threading.Timer(
                0 if self._is_over else IDLE_SECONDS, self._retire, [solver]
            )
            timer.daemon = True
            timer.start()

    def _is_dropped(self, key: object) -> bool:
        """Dask never stops a task. It only notes that nobody wants it any more."""
        task = self._worker.state.tasks.get(key)
        return task is None or task.state == "cancelled"

    def _take_solver(self) -> Solver:
        try:
            solver, timer = self._idle.popitem()
        except KeyError:
            return Solver()
        timer.cancel()
        return solver

    def _retire(self, solver: Solver) -> None:
        if timer := self._idle.pop(solver, None):
            timer.cancel()
            solver.close()


def solve(supplies: str, slot: int) -> Outcome:
    plugin: Any = get_worker().plugins[supplies]
    outcome: Outcome = plugin.solve((supplies, slot), slot)
    return outcome


def installed(design: Design) -> dict[str, str]:
    """Where kmva and each of the design's algorithms come from."""
    found = {"kmva": f"kmva-tui {__version__}"}
    for name in sorted({cell.request.method.algorithm for cell in design.cells}):
        try:
            plugin = find_plugin(name, probe=True)
            found[name] = plugin.fault or f"{plugin.package} {plugin.version}"
        except InputError as error:
            found[name] = str(error)
    return found


def check_alike(address: str, there: dict[str, str], here: dict[str, str]) -> None:
    for name in here:
        if there[name] != here[name]:
            raise InputError(
                f"The Dask worker {address} needs {name} from {here[name]}, but has: {there[name]}"
            )
