"""Tied sets that differ only in where along a road they close it."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import accumulate, chain, combinations, islice, product
from typing import NamedTuple

import numpy as np

from kmva_tui.fitness.evaluator import Evaluator
from kmva_tui.problem.model import Closed
from kmva_tui.problem.tolerance import exceeds

LEAST_TRIALS, MOST_TRIALS, TRIED_DARTS = 100, 1000, 300_000
"""How many sets may be tried to lead stretches across junctions: more where a search is quick."""


class Stretch(NamedTuple):
    members: Closed
    closed: int
    """How many of them close. More than one matters only where closing delays."""


class Tie(NamedTuple):
    """Any choice from each of the stretches gives the same distance, and has nothing idle."""

    first: Closed
    stretches: tuple[Stretch, ...]

    def covers(self, closed: Closed) -> bool:
        return all(len(closed & stretch.members) >= stretch.closed for stretch in self.stretches)

    def sets(self, most: int) -> Iterator[Closed]:
        choices = [islice(combinations(sorted(members), closed), most) for members, closed in self.stretches]
        return (Closed(chain.from_iterable(choice)) for choice in islice(product(*choices), most))


def _parted(stretch: Stretch) -> list[Stretch]:
    """If all of it closes, there is no choice to speak of."""
    is_full = stretch.closed == len(stretch.members)
    return [Stretch(Closed({member}), 1) for member in sorted(stretch.members)] if is_full else [stretch]


class Widener:
    """Candidates in series need no trying. Past a junction, every choice that is new is evaluated."""

    def __init__(self, evaluator: Evaluator, distance: float) -> None:
        self._evaluator, self._problem, self._distance = evaluator, evaluator.problem, distance
        affordable = max(TRIED_DARTS // len(self._problem.digraph.tails), LEAST_TRIALS)
        self._trials_left = self._most_trials = min(affordable, MOST_TRIALS)
        self._ties: dict[Closed, bool] = {}
        self._series: dict[int, list[int]] = {}

    def widen(self, closed: Closed) -> Tie:
        """From a tied set without idle members."""
        counts = Counter(self._series_of(member)[0] for member in sorted(closed))
        stretches = [Stretch(Closed(self._series_of(first)), count) for first, count in counts.items()]
        self._ties |= dict.fromkeys(self.samples(stretches), True)
        while self._trials_left:
            on_routes = Closed().union(*(self._evaluator.used(closed - {member}) for member in closed))
            # Two stretches are joined last, since either might still grow alone.
            widenings = sorted(self._widenings(stretches, on_routes), key=len, reverse=True)
            if not (wider := next(filter(self._holds, widenings), None)):
                break
            stretches = wider
        return Tie(closed, tuple(part for stretch in stretches for part in _parted(stretch)))

    def samples(self, stretches: Iterable[Stretch]) -> Iterator[Closed]:
        """One set for each choice that routes can tell apart, made of the first candidates in each series."""
        choices = [islice(self._choices(stretch), self._most_trials + 1) for stretch in stretches]
        return (Closed(chain.from_iterable(choice)) for choice in product(*choices))

    def _choices(self, stretch: Stretch) -> Iterator[list[int]]:
        """Takes from each series in turn, and never so few that the rest couldn't make up the number."""
        series = [
            self._series[first] for first in sorted({self._series_of(each)[0] for each in stretch.members})
        ]
        total = sum(map(len, series))
        after = [total - so_far for so_far in accumulate(map(len, series))]
        pending = [(0, list[int]())]
        while pending:
            at, chosen = pending.pop()
            if not (wanted := stretch.closed - len(chosen)):
                yield chosen
                continue
            counts = range(max(wanted - after[at], 0), min(wanted, len(series[at])) + 1)
            pending += [(at + 1, chosen + series[at][:count]) for count in counts]

    def _widenings(self, stretches: list[Stretch], on_routes: Closed) -> Iterator[list[Stretch]]:
        for stretch in stretches:
            for neighbour in sorted(self._neighbours(stretch.members) & on_routes):
                taken = (other for other in stretches if neighbour in other.members)
                added = next(taken, Stretch(Closed(self._series_of(neighbour)), 0))
                if self._is_one_road(both := stretch.members | added.members):
                    wider = Stretch(both, stretch.closed + added.closed)
                    yield [wider if other is stretch else other for other in stretches if other is not added]

    def _holds(self, stretches: list[Stretch]) -> bool:
        samples = list(islice(self.samples(stretches), self._most_trials + 1))
        untried = [closed for closed in samples if closed not in self._ties]
        is_refuted = not all(self._ties.get(closed, True) for closed in samples)
        if is_refuted or len(samples) > self._most_trials or len(untried) > self._trials_left:
            return False
        return all(map(self._tries_well, untried))

    def _tries_well(self, closed: Closed) -> bool:
        def ties(members: Closed) -> bool:
            distance = self._evaluator.distance(members)
            return not exceeds(distance, self._distance) and not exceeds(self._distance, distance)

        self._trials_left -= 1
        is_tie = self._problem.affords(closed) and ties(closed)
        self._ties[closed] = is_tie and not any(ties(closed - {member}) for member in closed)
        return self._ties[closed]

    def _series_of(self, candidate: int) -> list[int]:
        if candidate not in self._series:
            series = self._problem.series
            members = sorted(
                set(np.flatnonzero(series == series[candidate]).tolist()) - self._problem.defended
            )
            self._series |= dict.fromkeys(members, members)
        return self._series[candidate]

    def _neighbours(self, members: Closed) -> Closed:
        """The candidates that a route can take just before or after one of these."""
        digraph, candidates = self._problem.digraph, self._problem.candidates
        darts = candidates.darts_of(members)
        ins, outs = digraph.in_starts, digraph.out_starts
        near = [digraph.in_darts[ins[tail] : ins[tail + 1]] for tail in digraph.tails[darts].tolist()]
        near += [np.arange(outs[head], outs[head + 1]) for head in digraph.heads[darts].tolist()]
        return Closed(candidates.owners_of(np.concatenate([darts, *near]))[0].tolist()) - members

    def _is_one_road(self, members: Closed) -> bool:
        """No group, fork or ring."""
        network, candidates = self._problem.network, self._problem.candidates
        if self._problem.question.close == "nodes":
            return True
        arcs = [candidates.elements_of(member)[0] for member in members]
        meetings = Counter([*network.tails[arcs].tolist(), *network.heads[arcs].tolist()])
        is_path = max(meetings.values()) <= 2 and len(meetings) == len(arcs) + 1
        return is_path and min(members) >= candidates.group_count
