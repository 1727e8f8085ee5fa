"""The solver's side: `python -m kmva_tui.runs.solver.server DESCRIPTOR PARENT`."""

import ctypes
import faulthandler
import io
import os
import pickle
import signal
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from importlib.metadata import EntryPoint
from multiprocessing.connection import Connection

from kmva_tui import pausing
from kmva_tui.algorithms.contract import Algorithm
from kmva_tui.algorithms.state import State
from kmva_tui.cores import core_count
from kmva_tui.discovery.plugins import GROUP, Plugin
from kmva_tui.history.records import Outcome, Status
from kmva_tui.problem.model import Problem
from kmva_tui.runs.job import Job
from kmva_tui.runs.solve import solve_job
from kmva_tui.runs.solver.messages import Concluding, Cores, Order, Paused, Solve, Started, Stop, Waiting

_PR_SET_PDEATHSIG = 1


class Reporter:
    """This end of the link, as a search's observer."""

    def __init__(self, link: Connection) -> None:
        self._link = link
        self._cores = core_count()
        self._is_stopping = False

    def next_order(self) -> Solve:
        while not isinstance(order := self._hear(), Solve):
            pass
        self._is_stopping = False
        return order

    def solve(self, find_job: Callable[[], Job]) -> None:
        try:
            job = find_job()
            job.problem.digraph.igraph  # noqa: B018 - built before the clock starts, which counted it once
            self._link.send(Started())
            outcome = solve_job(job, self, on_concluding=lambda: self._link.send(Concluding()))
        except Exception as error:
            outcome = Outcome(Status.FAILED, None, f"{type(error).__name__}: {error}", traceback.format_exc())
        self._link.send(outcome)

    def update(self, state: State) -> None:
        self._link.send(state)

    def waiting(self, reason: str) -> None:
        self._link.send(Waiting(reason))

    def wants_stop(self) -> bool:
        while not self._is_stopping and self._link.poll():
            self._hear()
        return self._is_stopping

    def cores(self) -> int:
        return self._cores

    def _hear(self) -> Order:
        order: Order = self._link.recv()
        match order:
            case Cores(share):
                self._cores = share
            case Paused(seconds):
                pausing.discount(seconds)
            case Stop():
                self._is_stopping = True
        return order


def serve(link: Connection) -> None:
    reporter, problem = Reporter(link), None
    with suppress(EOFError, ConnectionError):
        while True:
            order = reporter.next_order()
            problem = order.problem or problem
            reporter.solve(partial(_job, order, problem))


def _job(order: Solve, problem: Problem | None) -> Job:
    assert problem, "the first order has one"
    method = order.request.method
    algorithm: Algorithm = (
        pickle.loads(order.algorithm)
        if isinstance(order.algorithm, bytes)
        else _plugin(method.algorithm, order.algorithm).configure(method.parameters)
    )
    return Job(order.request, problem, algorithm, {})


@cache
def _plugin(name: str, entry_point: str) -> Plugin:
    return Plugin(EntryPoint(name, entry_point, GROUP))


def _leave_signals_to(parent: int) -> None:
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_: None)  # SIG_IGN would pass on to the programs that it starts
    # Elsewhere, an orphan ends at its next report.
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    if os.getppid() != parent:
        os._exit(1)


if __name__ == "__main__":
    descriptor, parent = map(int, sys.argv[1:])
    _leave_signals_to(parent)
    os.set_inheritable(descriptor, False)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    faulthandler.enable()  # so that a crash in compiled code leaves a trace in the run's output
    serve(Connection(descriptor))
