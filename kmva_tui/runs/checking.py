"""Trying an algorithm against the plugin contract. It runs in a solver, so any fault becomes a finding."""

import zlib
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import replace

from kmva_tui.algorithms.contract import CONTRACT_VERSION, Algorithm
from kmva_tui.algorithms.limits import StopSearch
from kmva_tui.algorithms.search import Search
from kmva_tui.discovery import checks
from kmva_tui.discovery.checks import Finding, Trial
from kmva_tui.discovery.plugins import find_plugin
from kmva_tui.errors import InputError
from kmva_tui.problem.model import Problem
from kmva_tui.problem.request import Method
from kmva_tui.runs.job import Job, describe_file, job_for
from kmva_tui.runs.solver.client import Solver
from kmva_tui.runs.supervise import Supervisor

MAX_EVALUATIONS = 3000
TIME_LIMIT = 5.0
CANCEL_AFTER_SECONDS, SECONDS_TO_STOP = 0.3, 3.0


def check_algorithm(algorithm: str | Algorithm) -> list[Finding]:
    """Try an installed algorithm, or an instance of your own class, against each rule of the contract."""
    checked = find_plugin(algorithm, probe=True).configure({}) if isinstance(algorithm, str) else algorithm
    return list(findings(checked))


def assert_conforms(algorithm: str | Algorithm) -> None:
    """For a plugin's own tests: raises AssertionError with every rule that it breaks."""
    if broken := [f"{each.rule}: {each.fault}" for each in check_algorithm(algorithm) if each.fault]:
        raise AssertionError("\n".join(broken))


def findings(algorithm: Algorithm) -> Iterator[Finding]:
    with closing(Solver()) as solver:
        yield from checks.findings(algorithm, _Runner(algorithm, solver))


class _Runner:
    """In one process, so that state which leaks from run to run shows."""

    def __init__(self, algorithm: Algorithm, solver: Solver) -> None:
        self._algorithm, self._solver = algorithm, solver

    def trials(self, problems: list[Problem], seed: int = 1) -> Iterator[Trial]:
        """Ends at the first failure."""
        for job in filter(None, (self._job(problem, seed, TIME_LIMIT) for problem in problems)):
            outcome = Supervisor(replace(job, algorithm=_Watched(inner=job.algorithm)), self._solver).finish()
            yield job.problem, outcome
            if outcome.error:
                return

    def fault_in_stopping(self, problem: Problem) -> str | None:
        if (job := self._job(problem, seed=1, time_limit=60)) is None:
            return None
        supervisor, had_started = Supervisor(job, self._solver), False
        while (outcome := supervisor.follow(CANCEL_AFTER_SECONDS)) is None:
            if had_started:
                supervisor.cancel(SECONDS_TO_STOP)
            had_started = supervisor.has_started
        if not self._solver.is_alive and not outcome.error:
            return (
                "It had to be killed. Call search.checkpoint() in long loops, and never catch BaseException."
            )
        return outcome.error

    def _job(self, problem: Problem, seed: int, time_limit: float) -> Job | None:
        """None if the algorithm objects to the problem."""
        method = Method(algorithm=type(self._algorithm).__name__, seed=seed, time_limit=time_limit)
        try:
            return job_for(self._algorithm, describe_file(problem.network), problem, method, {})
        except InputError:
            return None


class _Watched(Algorithm):
    """Stops the algorithm after a fixed effort, and reports a fingerprint of the sets that it evaluated."""

    contract = CONTRACT_VERSION
    inner: Algorithm

    def solve(self, search: Search) -> None:
        evaluate, fingerprint = search.evaluate, 0

        def watched(closed: Iterable[int]) -> float:
            nonlocal fingerprint
            if search.evaluations >= MAX_EVALUATIONS:
                raise StopSearch
            members = list(closed) if isinstance(closed, Iterable) else closed
            fitness = evaluate(members)
            fingerprint = zlib.crc32(repr(sorted(map(int, members))).encode(), fingerprint)
            return fitness

        search.evaluate = watched  # type: ignore[method-assign]
        try:
            self.inner.solve(search)
        finally:
            print(f"\nfingerprint {fingerprint}")
