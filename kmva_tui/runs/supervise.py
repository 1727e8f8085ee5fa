"""Watching one job in a solver, and making it stop. Every stored run goes this way."""

import math
from collections.abc import Callable
from dataclasses import replace
from multiprocessing.connection import wait

from kmva_tui.algorithms.state import State
from kmva_tui.fitness.evaluator import Evaluator
from kmva_tui.fitness.switch import COMPILING
from kmva_tui.history.records import Outcome, Status
from kmva_tui.pausing import clock
from kmva_tui.problem.result import Result
from kmva_tui.runs.conclude import conclude, so_far
from kmva_tui.runs.job import Job
from kmva_tui.runs.solver.client import Solver
from kmva_tui.runs.solver.messages import Concluding, Died, Report, Started, Waiting

TICK_SECONDS = 0.2
# igraph, numba and HiGHS can't be interrupted inside a call, so a solver that doesn't answer is killed.
CANCEL_GRACE_SECONDS = 0.4
TIME_LIMIT_GRACE_SECONDS = 1.5
LOADING_SECONDS = 120


class Supervisor:
    def __init__(self, job: Job, solver: Solver) -> None:
        self._job = job
        self._solver = solver
        self._start_clock(LOADING_SECONDS)
        self._kill_at = self._compiling_since = math.inf
        self._state: State | None = None
        self._waiting_for = ""
        self.has_started = self._concluding = self._cancelled = False
        solver.begin(job)

    def finish(self, wants_cancel: Callable[[], bool] = lambda: False) -> Outcome:
        """Asks several times a second."""
        while (outcome := self.follow(TICK_SECONDS)) is None:
            if wants_cancel():
                self.cancel()
        return outcome

    def follow(self, seconds: float) -> Outcome | None:
        """The outcome, if the job ends within so many seconds."""
        deadline = clock() + seconds
        while (outcome := self.poll()) is None and (left := deadline - clock()) > 0:
            wait(self._solver.waitables, left)
        return outcome

    def poll(self) -> Outcome | None:
        """The outcome, if the job has ended or is overdue. Never waits."""
        outcome = next(filter(None, map(self._hear, self._solver.reports())), None)
        if outcome is None and self._is_overdue():
            self._solver.close()
            outcome = self._after_kill()
        return outcome and replace(outcome, output=self._solver.output())

    def cancel(self, grace: float = CANCEL_GRACE_SECONDS) -> None:
        if not self._cancelled:
            self._cancelled = True
            self._kill_at = clock() + grace
            self._solver.ask_to_stop()

    def _start_clock(self, grace: float) -> None:
        self._started = clock() - self._job.problem.preparation_seconds
        self._due_at = self._started + (self._job.request.method.time_limit or math.inf) + grace

    def _is_overdue(self) -> bool:
        """The time limit waits for compiling, or a short one would keep it from ever being finished."""
        now = clock()
        return not self._concluding and (
            now >= self._kill_at or min(now, self._compiling_since) >= self._due_at
        )

    def _hear(self, report: Report) -> Outcome | None:
        match report:
            case Started():
                self.has_started = True
                self._start_clock(TIME_LIMIT_GRACE_SECONDS)
            case State():
                self._state = report
            case Waiting(reason):
                self._due_at += max(0.0, clock() - self._compiling_since)
                self._compiling_since = clock() if reason == COMPILING else math.inf
                self._waiting_for = reason
            case Concluding():
                self._concluding, self._waiting_for = True, "checking the result"
            case Died(cause):
                self._solver.close()
                return self._failure(f"Its process {cause}.")
            case Outcome():
                return report
        return None

    def so_far(self) -> Result | None:
        if self._state is None:
            return None
        seconds, phase = clock() - self._started, self._waiting_for or self._state.phase
        return so_far(self._job.problem, replace(self._state, seconds=seconds, phase=phase))

    def _after_kill(self) -> Outcome:
        if self._cancelled:
            return Outcome(Status.CANCELLED, self._salvage("cancel"))
        if self._waiting_for or (self._state and self._state.evaluations):
            return Outcome(Status.FINISHED, self._salvage("time_limit"))
        return self._failure("It reported no evaluation before the time limit, and had to be killed.")

    def _failure(self, cause: str) -> Outcome:
        return Outcome(
            Status.FAILED, self._salvage("failure"), f"{self._job.request.method.algorithm} failed. {cause}"
        )

    def _salvage(self, stopped_by: str) -> Result:
        evaluator = Evaluator(self._job.problem, "igraph")
        state = self._state or State(evaluator.baseline, evaluator.baseline)
        result = conclude(
            evaluator, state.without_claims() if stopped_by == "failure" else state, hurried=True
        )
        return result.model_copy(update={"stopped_by": stopped_by, "seconds": clock() - self._started})
