"""The exact solver. docs/exact.md explains why its answers are optimal."""

import sys

import numpy as np

from kmva_tui import Algorithm, Search

from .delays import DelayProof
from .route.proof import RouteProof
from .trips import TripsProof


class Exact(Algorithm):
    """Proves the optimum by branching on the routes that a better set would have to touch.

    A good set comes at once. If stopped early, it gives the best so far and a bound on what is left.
    """

    contract = 2
    declines = frozenset()

    def solve(self, search: Search) -> None:
        problem = search.problem
        if problem.question.group is not None:
            TripsProof(search).run()
            return
        if problem.demand is None:
            RouteProof(search).run()
            return
        # Each closure is one level of recursion.
        sys.setrecursionlimit(max(sys.getrecursionlimit(), 2 * search.k + 1000))
        removes = np.isinf(problem.candidates.closed_lengths[problem.candidates.owners >= 0]).any()
        if removes and problem.question.max_detour is None:
            TripsProof(search).run()
        else:
            search.evaluate(())
            DelayProof(search).run()
