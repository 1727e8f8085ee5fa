"""The proof that keeps no trees of routes: for one closure, or where they wouldn't fit in memory."""

import math
import sys

from kmva_tui import Search

from .ceiling import state_ceiling
from .opening import settle_by_cut
from .series import left_out


class TreelessProof:
    """A set can be improved only by closing something on the routes that it leaves.

    No single route decides a sum over trips, so the pool's rules don't hold here. The speed comes instead
    from evaluating all of a set's children at once, each by repairing the routes that it touches.
    """

    def __init__(self, search: Search) -> None:
        self._search = search
        self._costs = search.problem.candidates.costs.tolist()
        self._cheapest = min(self._costs)

    def run(self) -> None:
        search = self._search
        # Each closure is one level of recursion.
        sys.setrecursionlimit(max(sys.getrecursionlimit(), 2 * search.k + 1000))
        if not settle_by_cut(search):
            state_ceiling(search)
            search.report(phase="proving")
            self._explore([], set(left_out(search.problem)), search.problem.allowance)
            search.prove(all_distinct=search.best < math.inf)

    def _explore(self, closed: list[int], spared: set[int], left: float) -> None:
        search, costs = self._search, self._costs
        if search.best == math.inf:
            return
        choices = [each for each in search.route(closed) if each not in spared and costs[each] <= left]
        if not choices:
            return
        fitnesses = search.evaluate_each(closed, choices).tolist()
        if left < 2 * self._cheapest:
            return
        # Closing more never mends a cut, so a candidate that cuts here does so in every branch below.
        spared.update(each for each, fitness in zip(choices, fitnesses, strict=True) if fitness == -math.inf)
        ranked = sorted(
            ((f, each) for f, each in zip(fitnesses, choices, strict=True) if each not in spared),
            reverse=True,
        )
        for done, (_, candidate) in enumerate(ranked, 1):
            spared.add(candidate)  # every set with this candidate is in its branch
            self._explore([*closed, candidate], spared, left - costs[candidate])
            if not closed:
                search.report(done / len(ranked))
        spared.difference_update(choices)
