"""Does an algorithm keep the plugin contract? It runs in a solver process, so any fault becomes a finding."""

import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace

from kmva_tui.algorithms.contract import CONTRACT_VERSION, Algorithm, description
from kmva_tui.algorithms.limits import StopSearch
from kmva_tui.algorithms.older_contracts import predates
from kmva_tui.algorithms.search import Search
from kmva_tui.discovery.plugins import find_plugin
from kmva_tui.discovery.samples import brute_force, sample
from kmva_tui.errors import InputError
from kmva_tui.history.records import Outcome
from kmva_tui.problem.model import Problem
from kmva_tui.problem.question import Feature
from kmva_tui.problem.request import Method
from kmva_tui.problem.tolerance import reaches
from kmva_tui.runs.job import Job, describe_file, job_for
from kmva_tui.runs.solver_process import SolverProcess
from kmva_tui.runs.supervise import Supervisor

MAX_EVALUATIONS = 3000
TIME_LIMIT = 5.0
_CONTRADICTS = {Feature.MAX_DETOUR: Feature.KEEP_CONNECTED, Feature.GROUP: Feature.NODES}
CANCEL_AFTER_SECONDS, SECONDS_TO_STOP = 0.3, 3.0


@dataclass(frozen=True)
class Finding:
    rule: str
    fault: str | None
    """None if the rule is kept."""


def check_algorithm(algorithm: str | Algorithm) -> list[Finding]:
    """Try an installed algorithm, or an instance of your own class, against each rule of the contract."""
    checked = find_plugin(algorithm, probe=True).configure({}) if isinstance(algorithm, str) else algorithm
    return list(findings(checked))


def assert_conforms(algorithm: str | Algorithm) -> None:
    """For a plugin's own tests: raises AssertionError with every rule that it breaks."""
    if broken := [f"{each.rule}: {each.fault}" for each in check_algorithm(algorithm) if each.fault]:
        raise AssertionError("\n".join(broken))


def findings(algorithm: Algorithm) -> Iterator[Finding]:
    yield Finding(
        "has a description", None if description(type(algorithm)) else "The class needs a docstring."
    )
    # From so small that every set cuts or k is most of what there is, to too large for luck.
    plain = [
        sample(3, 3, 3, 1),
        sample(8, 24, 1, 3),
        sample(12, 50, 2, 5),
        sample(80, 500, 3, 7),
        sample(150, 1200, 3, 9),
    ]
    trials = list(_trials(algorithm, plain))
    yield Finding("gives valid sets", broken := _first(trials, _failure))
    if broken:
        return  # the other rules would only repeat this
    yield Finding("claims only true proofs and bounds", _first(trials, _false_claim))
    yield Finding("gives the same result for the same seed", _unrepeatable(algorithm))
    yield Finding("stops when told", _unstoppable(algorithm))
    handled = [each for each in Feature if each not in algorithm.declines and not predates(algorithm, each)]
    groups = {f"handles {feature}": [feature] for feature in handled}
    groups["handles these together"] = [each for each in handled if each not in _CONTRADICTS]
    if rivals := [_CONTRADICTS[each] for each in handled if each in _CONTRADICTS]:
        groups["handles the others together"] = [each for each in handled if each not in rivals]
    for rule, features in groups.items():
        trials = list(
            _trials(algorithm, [sample(12, 40, 2, 11, *features), sample(30, 150, 2, 13, *features)])
        )
        yield Finding(rule, _first(trials, _failure) or _first(trials, _false_claim))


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


Trial = tuple[Problem, Outcome]


def _job(algorithm: Algorithm, problem: Problem, seed: int, time_limit: float = TIME_LIMIT) -> Job | None:
    """None if the algorithm objects to the problem."""
    method = Method(algorithm=type(algorithm).__name__, seed=seed, time_limit=time_limit)
    try:
        return job_for(algorithm, describe_file(problem.network), problem, method, {})
    except InputError:
        return None


def _trials(algorithm: Algorithm, problems: list[Problem], seed: int = 1) -> Iterator[Trial]:
    """In one process, so that state which leaks from run to run shows. Ends at the first failure."""
    found = filter(None, (_job(algorithm, problem, seed) for problem in problems))
    jobs = [replace(job, algorithm=_Watched(inner=algorithm)) for job in found]
    with closing(SolverProcess(jobs.__getitem__)) as solver:
        for ticket, job in enumerate(jobs):
            outcome = Supervisor(job, solver, ticket).finish()
            yield job.problem, outcome
            if outcome.error:
                return


def _first(trials: list[Trial], fault_in: Callable[[Problem, Outcome], str | None]) -> str | None:
    if not trials:
        return "It objected to every sample problem."
    for problem, outcome in trials:
        if fault := fault_in(problem, outcome):
            return f"On {problem.network.name} ({problem.question}): {fault}"
    return None


def _failure(problem: Problem, outcome: Outcome) -> str | None:
    return outcome.error


def _false_claim(problem: Problem, outcome: Outcome) -> str | None:
    result = outcome.result
    assert result
    bounds = [point.bound for point in result.trace if point.bound is not None]
    if not bounds and not result.all_sets:
        return None
    optimum, best_sets = brute_force(problem)
    if not reaches(min(bounds, default=optimum), optimum):
        claim = "proved" if result.optimal else "gave a bound of"
        return f"It {claim} {min(bounds):g}, but brute force finds {optimum:g}."
    if result.all_sets and set(map(frozenset, result.sets)) != best_sets:
        return f"It claimed to have all {len(result.sets)} tied sets, but brute force finds {len(best_sets)}."
    return None


def _unrepeatable(algorithm: Algorithm) -> str | None:
    outcomes = [outcome for _, outcome in _trials(algorithm, [sample(80, 500, 3, 7)] * 3, seed=2)]
    if error := next((outcome.error for outcome in outcomes if outcome.error), None):
        return error
    # A run that the clock ends can't be expected to repeat.
    whole = [each for each in outcomes if each.result and each.result.stopped_by != "time_limit"]
    if len({each.output.rpartition("fingerprint")[2] for each in whole}) > 1:
        return "Runs with one seed evaluated different sets. Take all chance from search.rng."
    return None


def _unstoppable(algorithm: Algorithm) -> str | None:
    job = _job(algorithm, sample(300, 6000, 8, 15), seed=1, time_limit=60)
    if job is None:
        return None
    with closing(SolverProcess([job].__getitem__)) as solver:
        supervisor = Supervisor(job, solver, 0)
        if (outcome := supervisor.follow(CANCEL_AFTER_SECONDS)) is None:
            supervisor.cancel(SECONDS_TO_STOP)
            outcome = supervisor.finish()
        if not solver.is_alive and not outcome.error:
            return (
                "It had to be killed. Call search.checkpoint() in long loops, and never catch BaseException."
            )
        return outcome.error
