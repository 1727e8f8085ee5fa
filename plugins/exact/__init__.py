"""The exact solver. docs/exact.md explains why its answers are optimal."""

from kmva_tui import Algorithm, Search

from .demand.proof import DemandProof, fits
from .route.proof import RouteProof
from .treeless import TreelessProof


class Exact(Algorithm):
    """Proves the optimum by branching on the routes that a better set would have to touch.

    A good set comes at once. If stopped early, it gives the best so far and a bound on what is left.
    """

    contract = 2
    declines = frozenset()

    def solve(self, search: Search) -> None:
        problem = search.problem
        if problem.demand is None and problem.question.group is None:
            RouteProof(search).run()
        elif search.k > 1 and fits(problem):
            DemandProof(search).run()
        else:
            TreelessProof(search).run()
