"""What an algorithm is given to work with."""

import math
import operator
import random
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from kmva_tui.algorithms.ledger import Ledger
from kmva_tui.errors import AlgorithmError
from kmva_tui.fitness.compiling.kernel import S
from kmva_tui.fitness.cuts import affordable_cut
from kmva_tui.fitness.evaluator import Tolls
from kmva_tui.fitness.workers import Workers
from kmva_tui.network.model import Floats, Indices
from kmva_tui.pausing import clock
from kmva_tui.problem.model import Closed
from kmva_tui.problem.tolerance import TOLERANCE

MAX_SERIES = 12


class Detour(NamedTuple):
    """One route, with the darts and candidates on it in order from the source."""

    distance: float
    """With the closures' delays but without tolls. Infinite if there is no route."""
    darts: Indices
    candidates: list[int]


class Search:
    """Evaluates sets of candidates and keeps the best. Any call may end the run, on a time limit or a cancel.

    *Fitness* is the increase over the baseline: `inf` for a cut, or `-inf` if cuts don't count.
    """

    def __init__(self, ledger: Ledger, seed: int) -> None:
        self._ledger = ledger
        self._evaluator = ledger.evaluator
        self.problem = ledger.evaluator.problem
        self.rng = random.Random(seed)
        """The only source of chance that keeps runs repeatable."""
        self.candidates = range(len(self.problem.candidates))
        self.k = self.problem.k
        """The most candidates in a set. Under a budget, also ask `affords`."""
        self.baseline = ledger.baseline
        self.memory: dict[str, Any] = ledger.memory
        """Yours, and kept from one solve to the next: a defence solves many times."""
        self._cut_fitness = -math.inf if self.problem.question.keep_connected else math.inf

    @property
    def best(self) -> float:
        """The best fitness so far."""
        return self._ledger.increase(self._ledger.best.distance)

    @property
    def best_set(self) -> frozenset[int]:
        return self._ledger.best.first

    @property
    def best_sets(self) -> list[frozenset[int]]:
        """The tied sets so far, without their idle members."""
        return self._ledger.best.without_idle()

    @property
    def evaluations(self) -> int:
        return self._ledger.evaluations

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._ledger.limits.deadline - clock())

    @property
    def wants_ties(self) -> bool:
        """Would another set as good as the best still be kept?"""
        return self.best > 0 and not self._ledger.best.overflowed

    @property
    def wants_distinct(self) -> bool:
        """Would a tie still be kept that doesn't just close the same stretches of road somewhere else?"""
        return self.best > 0 and not self._ledger.best.distinct_overflowed

    def follow_stretches(self) -> list[frozenset[int]]:
        """Add the ties along the same roads as those found. Gives them, but for swaps within a series."""
        return self._ledger.best.follow_stretches()

    def evaluate(self, closed: Iterable[int]) -> float:
        """The fitness of a set."""
        members = self._within_limit(closed)
        self.checkpoint()
        return self._tally(members, self._evaluator.distance(members))

    def route(self, closed: Iterable[int] = ()) -> list[int]:
        """The candidates on the shortest route, or routes, that a set leaves; none if it cuts.

        Only closing one of these can add to the set's fitness. Free after `evaluate` of the same set.
        """
        self.checkpoint()
        return sorted(self._evaluator.used(self._members(closed)))

    def affords(self, closed: Iterable[int]) -> bool:
        """Is the set within k, or within the budget?"""
        return self.problem.affords(self._members(closed))

    def report(self, progress: float | None = None, phase: str | None = None, **series: float) -> None:
        """Show how far the run is, from 0 to 1, what it is doing, and any figures to plot."""
        ledger = self._ledger
        if progress is not None and math.isfinite(progress):
            ledger.progress.note(float(progress), clock())
        if phase is not None:
            ledger.phase = str(phase)
        if series:
            ledger.series.update((name, float(value)) for name, value in series.items())
            if len(ledger.series) > MAX_SERIES:
                raise AlgorithmError(f"It reported more than {MAX_SERIES} series.")
            ledger.sample()
        self.checkpoint()

    def bound(self, increase: float) -> None:
        """State that no set has a higher fitness than this."""
        self._ledger.tighten(float(increase))

    def prove(self, *, all_sets: bool = False, all_distinct: bool = False) -> None:
        """State that the best so far is optimal and, with `all_sets`, that every tie has been evaluated.

        With `all_distinct`, every tie has been evaluated or lies along the same stretches as one that has.
        """
        self.bound(self.best)
        if all_distinct:
            self.follow_stretches()
        self._ledger.all_sets, self._ledger.all_distinct = all_sets or all_distinct, all_distinct

    def checkpoint(self) -> None:
        """Call this in long stretches without evaluations, so that the run can stop."""
        self._ledger.checkpoint()

    def evaluate_each(self, closed: Iterable[int], extras: Sequence[int]) -> Floats:
        """The fitness of a set with each extra in turn. With demand, much faster than `evaluate`."""
        members = self._members(closed)
        dearest = sorted(self._members(extras) - members, key=self.problem.candidates.costs.item)[-1:]
        self._within_limit([*members, *dearest])
        distances = self._evaluator.distances_with_each(members, extras).tolist()
        return np.array(
            [self._tally(members | {int(extra)}, each) for extra, each in zip(extras, distances, strict=True)]
        )

    def detour(self, closed: Iterable[int] = (), tolls: Tolls | None = None) -> Detour:
        """The shortest route of a problem without demand, if the tolled darts were longer by their tolls.

        The set may be over the limit. This counts as an evaluation, but never becomes the result.
        A maximum detour doesn't apply to it.
        """
        problem, members = self.problem, self._members(closed)
        if problem.demand is not None:
            raise AlgorithmError("It asked for a detour, but with demand there is no single route.")
        if tolls is not None and not np.all(tolls.amounts >= 0):
            raise AlgorithmError("It gave a toll that is negative or not a number.")
        distance, backwards = self._evaluator.routes(problem.origins[0].uncapped, members, tolls)
        self._ledger.evaluations += 1
        darts = backwards[::-1]
        candidates = problem.candidates.owners_of(darts)[0].tolist()
        if tolls is not None and distance < math.inf:
            lengths = problem.digraph.lengths[darts]
            if not members.isdisjoint(candidates):
                delayed = np.isin(darts, problem.candidates.darts_of(members))
                lengths[delayed] = problem.candidates.closed_lengths[darts[delayed]]
            distance = float(lengths.cumsum()[-1])
        return Detour(distance, darts, candidates)

    def exposure(self, closed: Iterable[int] = ()) -> tuple[float, dict[int, float]]:
        """For the routes that a set leaves: their distance with nothing closed, and what closing each
        candidate on them would add if nobody changed route. That is infinite unless there is a delay
        or a maximum detour.
        """
        return self._evaluator.exposure(self._members(closed))

    def cut(self) -> frozenset[int] | None:
        """A set within the limit that cuts a route, found by maximum flow; None if there is none."""
        if self.problem.question.group is not None:
            raise AlgorithmError("It asked for a cut, but with --group no maximum flow can find one.")
        return affordable_cut(self.problem, self.checkpoint)

    def distances_to_target(self) -> Floats:
        """Per node of the digraph, with nothing closed. Closing only lengthens, so these can guide an A*."""
        if self.problem.demand is not None:
            raise AlgorithmError("It asked for the distances to the target, but with demand there are many.")
        return self._evaluator.engine.distances_to_target().copy()

    def workers(self, step: Callable[[S], bool]) -> Workers[S]:
        """For your own inner loops. Compiled code can't be stopped, so it should pause every few ms."""
        return self._ledger.workers(step)

    def count(self, evaluations: int = 0, searches: int = 0) -> None:
        """Add the sets that your own code has weighed, and its searches, to the run's totals."""
        self._ledger.evaluations += evaluations
        self._evaluator.engine.searches += searches

    def _tally(self, closed: Closed, distance: float) -> float:
        ledger = self._ledger
        ledger.evaluations += 1
        if distance == math.inf and self._cut_fitness < 0:
            return self._cut_fitness
        if distance * (1 + TOLERANCE) >= ledger.best.distance:
            ledger.offer(closed, distance)
        return ledger.increase(distance)

    def _members(self, closed: Iterable[int]) -> Closed:
        try:
            members = Closed(map(operator.index, closed))
        except TypeError:
            raise AlgorithmError(f"It gave an invalid set: {closed!r:.80} isn't whole numbers.") from None
        if members and not (min(members) >= 0 and max(members) < len(self.candidates)):
            last = len(self.candidates) - 1
            raise AlgorithmError(f"It gave an invalid set, {sorted(members)}: candidates are 0 to {last}.")
        return members

    def _within_limit(self, closed: Iterable[int]) -> Closed:
        members = self._members(closed)
        if not self.problem.affords(members):
            limit = f"k = {self.k}" if self.problem.question.budget is None else "the budget"
            raise AlgorithmError(f"It gave an invalid set, {sorted(members)}: that is over {limit}.")
        return members
