"""The rules of the plugin contract, and how to tell that one is broken. `runs.checking` makes the runs."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Protocol

from kmva_tui.algorithms.contract import Algorithm, description
from kmva_tui.algorithms.older_contracts import predates
from kmva_tui.discovery.samples import brute_force, sample
from kmva_tui.history.records import Outcome
from kmva_tui.problem.model import Problem
from kmva_tui.problem.question import Feature
from kmva_tui.problem.tolerance import reaches

_CONTRADICTS = {Feature.MAX_DETOUR: Feature.KEEP_CONNECTED, Feature.GROUP: Feature.NODES}

Trial = tuple[Problem, Outcome]


class Runner(Protocol):
    def trials(self, problems: list[Problem], seed: int = 1) -> Iterator[Trial]:
        """Each output ends with a fingerprint of the sets that were evaluated."""

    def fault_in_stopping(self, problem: Problem) -> str | None: ...


@dataclass(frozen=True)
class Finding:
    rule: str
    fault: str | None
    """None if the rule is kept."""


def findings(algorithm: Algorithm, runner: Runner) -> Iterator[Finding]:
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
    trials = list(runner.trials(plain))
    yield Finding("gives valid sets", broken := _first(trials, _failure))
    if broken:
        return  # the other rules would only repeat this
    yield Finding("claims only true proofs and bounds", _first(trials, _false_claim))
    yield Finding("gives the same result for the same seed", _unrepeatable(runner))
    yield Finding("stops when told", runner.fault_in_stopping(sample(300, 6000, 8, 15)))
    handled = [each for each in Feature if each not in algorithm.declines and not predates(algorithm, each)]
    groups = {f"handles {feature}": [feature] for feature in handled}
    groups["handles these together"] = [each for each in handled if each not in _CONTRADICTS]
    if rivals := [_CONTRADICTS[each] for each in handled if each in _CONTRADICTS]:
        groups["handles the others together"] = [each for each in handled if each not in rivals]
    for rule, features in groups.items():
        trials = list(runner.trials([sample(12, 40, 2, 11, *features), sample(30, 150, 2, 13, *features)]))
        yield Finding(rule, _first(trials, _failure) or _first(trials, _false_claim))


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


def _unrepeatable(runner: Runner) -> str | None:
    outcomes = [outcome for _, outcome in runner.trials([sample(80, 500, 3, 7)] * 3, seed=2)]
    if error := next((outcome.error for outcome in outcomes if outcome.error), None):
        return error
    # A run that the clock ends can't be expected to repeat.
    whole = [each for each in outcomes if each.result and each.result.stopped_by != "time_limit"]
    if (
        len(
            {
                (each.output.rpartition("fingerprint")[2], each.result and str(each.result.sets))
                for each in whole
            }
        )
        > 1
    ):
        return "Runs with one seed evaluated different sets. Take all chance from search.rng."
    return None
