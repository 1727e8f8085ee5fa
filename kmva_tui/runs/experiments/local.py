"""An experiment's runs on this machine's cores."""

from collections.abc import Generator, Iterator
from itertools import islice
from multiprocessing.connection import wait
from typing import NamedTuple

from kmva_tui.history.records import Outcome
from kmva_tui.runs.experiments.jobs import Jobs
from kmva_tui.runs.solver.client import Solver
from kmva_tui.runs.solver.process import SolverProcess
from kmva_tui.runs.supervise import TICK_SECONDS, Supervisor


class Batch(NamedTuple):
    ended: list[tuple[int, Outcome]]
    """Slots with their outcomes."""
    notice: str = ""
    """Why nothing is going on."""


Batches = Generator[Batch, None, None]
"""One comes several times a second, even if it is empty. Closing it stops the work."""


def run_locally(jobs: Jobs, slots: Iterator[int], workers: int) -> Batches:
    """Solvers last from run to run. One that dies, or has to be killed, costs only its own run."""
    firsts = list(islice(slots, workers))
    solvers, busy = [Solver(SolverProcess()) for _ in firsts], dict[Solver, tuple[int, Supervisor]]()
    try:
        for solver, slot in zip(solvers, firsts, strict=True):
            busy[solver] = slot, Supervisor(jobs.job(slot), solver)
        while busy:
            wait([each for solver in busy for each in solver.waitables], TICK_SECONDS)
            ended = []
            for solver, (slot, supervisor) in list(busy.items()):
                if outcome := supervisor.poll():
                    ended.append((slot, outcome))
                    del busy[solver]
                    if (following := next(slots, None)) is not None:
                        busy[solver] = following, Supervisor(jobs.job(following), solver)
            yield Batch(ended)
    finally:
        for solver in solvers:
            solver.close()
