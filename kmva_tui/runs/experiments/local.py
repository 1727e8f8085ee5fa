"""An experiment's runs on this machine's cores."""

from collections.abc import Generator, Iterator
from multiprocessing.connection import wait

from kmva_tui.history.records import Outcome
from kmva_tui.runs.experiments.jobs import Jobs
from kmva_tui.runs.solver_process import SolverProcess
from kmva_tui.runs.supervise import TICK_SECONDS, Supervisor

Batches = Generator[list[tuple[int, Outcome]], None, None]
"""Slots with their outcomes, several times a second even if there are none. Closing it stops the work."""


def run_locally(jobs: Jobs, slots: Iterator[int], workers: int) -> Batches:
    """Solver processes last from run to run. One that dies, or has to be killed, costs only its own run."""
    for first in jobs.design.starts[:-1]:
        jobs.job(first)  # prepared here once, and not in every solver
    busy: dict[SolverProcess, tuple[int, Supervisor]] = {}

    def start_next(solver: SolverProcess | None) -> None:
        if (slot := next(slots, None)) is not None:
            solver = solver or SolverProcess(jobs.job)
            busy[solver] = slot, Supervisor(jobs.job(slot), solver, slot)
        elif solver:
            solver.close()

    try:
        for _ in range(workers):
            start_next(None)
        while busy:
            wait([each for solver in busy for each in solver.waitables], TICK_SECONDS)
            ended = []
            for solver, (slot, supervisor) in list(busy.items()):
                if outcome := supervisor.poll():
                    del busy[solver]
                    start_next(solver)
                    ended.append((slot, outcome))
            yield ended
    finally:
        for solver in busy:
            solver.close()
