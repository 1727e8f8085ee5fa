"""The supervisor's side of a solver."""

import signal
import threading
from collections.abc import Iterator
from contextlib import suppress
from multiprocessing import Pipe
from typing import Any

from kmva_tui import pausing
from kmva_tui.cores import core_count
from kmva_tui.problem.model import Problem
from kmva_tui.runs.job import Job
from kmva_tui.runs.solver.messages import Cores, Died, Order, Paused, Report, Solve, Stop
from kmva_tui.runs.solver.process import SolverProcess
from kmva_tui.runs.solver.shipping import pickled

REPORTS_PER_READ = 100


class Solver:
    """Solves one job at a time, for as many as it is given. A process that has died is replaced."""

    def __init__(self, process: SolverProcess | None = None) -> None:
        self._place: SolverProcess | _SolverThread | None = process
        self._problem: Problem | None = None
        self._cores = core_count()

    @property
    def is_alive(self) -> bool:
        return self._place is not None and self._place.is_alive

    def begin(self, job: Job) -> None:
        algorithm = job.entry_point or pickled(job.algorithm)
        if algorithm is None or not (self.is_alive and isinstance(self._place, SolverProcess)):
            self.close()
            self._place = _SolverThread(job) if algorithm is None else SolverProcess()
            self._problem, self._cores = None, core_count()
        if algorithm is not None:
            self.output()
            pausing.followers.add(self)
            self._send(Solve(job.request, None if job.problem is self._problem else job.problem, algorithm))
            self._problem = job.problem

    def ask_to_stop(self) -> None:
        self._send(Stop())

    def limit_cores(self, share: int) -> None:
        """From now on, in this job and later ones."""
        if share != self._cores:
            self._cores = share
            self._send(Cores(share))

    def pause(self) -> None:
        self._here.signal(signal.SIGSTOP)

    def resume(self, seconds: float) -> None:
        self._send(Paused(seconds))
        self._here.signal(signal.SIGCONT)

    @property
    def waitables(self) -> list[Any]:
        """For `multiprocessing.connection.wait`: one is ready when there may be a report."""
        return self._here.waitables

    def reports(self) -> Iterator[Report]:
        """What has been said and not yet heard; a limited amount, in case it never stops talking."""
        place = self._here
        place.read_output()
        was_alive = place.is_alive  # asked first, so that its last words are read
        try:
            for _ in range(REPORTS_PER_READ):
                if place.link.poll():
                    yield place.link.recv()
                elif was_alive:
                    return
                else:
                    raise EOFError
        except (EOFError, OSError):
            yield Died(place.cause_of_death())

    def output(self) -> str:
        """The end of what was printed since it was last asked for."""
        return self._here.take_output()

    def close(self) -> None:
        """Kill the process, and any that the algorithm started. Another job would start a new one."""
        pausing.followers.discard(self)
        if self._place:
            self._place.close()

    @property
    def _here(self) -> "SolverProcess | _SolverThread":
        assert self._place, "a job has begun"
        return self._place

    def _send(self, order: Order) -> None:
        with pausing.deferred(), suppress(OSError):  # `reports` tells of a death
            self._here.link.send(order)


class _SolverThread:
    """For an algorithm that can't leave this process. It can be asked to stop, but not killed."""

    def __init__(self, job: Job) -> None:
        from kmva_tui.runs.solver.server import Reporter

        def solve() -> None:
            with far, suppress(OSError):
                Reporter(far).solve(lambda: job)

        self.link, far = Pipe()
        self.waitables = [self.link]
        self._thread = threading.Thread(target=solve, daemon=True)
        self._thread.start()

    @property
    def is_alive(self) -> bool:
        return not self.link.closed

    def signal(self, number: int) -> None:
        pass

    def read_output(self) -> None:
        pass

    def take_output(self) -> str:
        return ""

    def cause_of_death(self) -> str:
        return "lost its thread"

    def close(self) -> None:
        self.link.close()
