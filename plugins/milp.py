"""Shortest-path interdiction as a mixed-integer programme (Israeli and Wood, 2002), solved by HiGHS.

    maximise    p[target]
    subject to  p[head] - p[tail] - M[dart] * x[owner] <= length[dart]
                cost . x <= allowance

For fixed closures x this is the dual of the shortest-path problem. Removal is a delay M that is large enough.
"""

import math
from typing import Any

import numpy as np

from kmva_tui import TOLERANCE, Algorithm, Feature, Search

SCALE = 1000.0
"""The cap on the increase in the model's units, so that HiGHS's absolute tolerances act as relative ones."""
PRECISION = 1e-5
MAX_HEADROOM = 16
"""HiGHS is precise only to a share of the cap, so a proof needs a cap near the optimum."""


class Milp(Algorithm):
    """The standard mixed-integer formulation, solved by HiGHS.

    An independent check on exact, and much slower. It finds one optimal set, not its ties.
    """

    declines = frozenset({Feature.KEEP_CONNECTED, Feature.DEMAND, Feature.MAX_DETOUR, Feature.GROUP})
    requires = ("highspy",)

    def solve(self, search: Search) -> None:
        search.evaluate(())
        if (cut := search.cut()) is not None:
            search.evaluate(cut)
            return
        ceiling = _ceiling(search)
        search.bound(ceiling)
        # A small cap makes a tight model. If the optimum reaches it, it was too small and is raised.
        cap = (
            ceiling if ceiling < math.inf else search.baseline or search.problem.digraph.longest_route or 1.0
        )
        while cap > _negligible(search):
            if _Model(search, cap).solve() >= cap * (1 - PRECISION / SCALE) and cap < ceiling:
                cap = max(cap, search.best) * 2
            elif cap > MAX_HEADROOM * search.best:
                cap = max(search.best * 2, cap / SCALE**2)
            else:
                break
        search.prove()


def _negligible(search: Search) -> float:
    """An increase this small is a tie. From a baseline of zero, any increase is a whole length or delay."""
    problem = search.problem
    lengths = np.append(problem.digraph.lengths, problem.candidates.closed_lengths)
    return TOLERANCE * (search.baseline or float(lengths[lengths > 0].min(initial=math.inf)))


def _ceiling(search: Search) -> float:
    """A bound on the increase: by the route's own delays, or by more disjoint routes than can close."""
    problem = search.problem
    ceiling = sum(sorted(search.exposure()[1].values(), reverse=True)[: search.k])
    taken, spent = set[int](), 0.0  # each route is found with the earlier ones closed, so the last is longest
    while problem.question.delay is None and (detour := search.detour(taken)).distance < math.inf:
        spent += min(problem.candidates.costs[detour.candidates], default=math.inf)
        if spent > problem.allowance:
            return max(detour.distance - search.baseline, 0.0)
        taken.update(detour.candidates)
    return ceiling


class _Model:
    """Finds the largest increase up to a cap.

    Potentials are measured from the intact distances. A dart's *slack* is how much longer than the baseline
    the best route over it is. A dart whose slack reaches the cap is left out, and a delay of the cap less the
    slack already takes every route over the dart to the cap: that is the big-M.
    """

    def __init__(self, search: Search, cap: float) -> None:
        import highspy

        self._search, self._cap = search, cap
        problem = search.problem
        digraph, candidates, origin = problem.digraph, problem.candidates, problem.origins[0]
        target, weights = int(origin.destinations[0]), digraph.lengths.tolist()
        before = np.array(digraph.igraph.distances(origin.node, weights=weights)[0])
        after = np.array(digraph.igraph.distances(target, weights=weights, mode="in")[0])
        slack = before[digraph.tails] + digraph.lengths + after[digraph.heads] - search.baseline
        darts = np.flatnonzero(slack < cap)
        tails, heads, owners = digraph.tails[darts], digraph.heads[darts], candidates.owners[darts]
        lengths = np.maximum(before[tails] + digraph.lengths[darts] - before[heads], 0)
        delays = np.minimum(candidates.closed_lengths[darts] - digraph.lengths[darts], cap - slack[darts])

        self._highs: Any = highspy.Highs()
        self._highs.silent()
        self._closable = np.unique(owners[owners >= 0])
        count, nodes = len(self._closable), np.unique(np.concatenate([tails, heads]))

        def column(node: Any) -> Any:
            return count + np.searchsorted(nodes, node)

        upper = np.append(np.ones(count), np.where(nodes == origin.node, 0, SCALE))
        self._highs.addVars(len(upper), np.zeros(len(upper)), upper)
        self._highs.changeColsIntegrality(count, np.arange(count), np.ones(count, np.uint8))
        self._highs.changeColCost(int(column(target)), 1.0)
        self._highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
        columns = np.column_stack([column(heads), column(tails), np.searchsorted(self._closable, owners)])
        values = np.column_stack([np.ones(len(darts)), -np.ones(len(darts)), -delays * SCALE / cap])
        used = np.column_stack([np.ones((len(darts), 2), bool), owners >= 0])
        starts = np.cumsum(used.sum(axis=1)) - used.sum(axis=1)
        limits = np.full(len(darts), -math.inf), lengths * SCALE / cap
        self._highs.addRows(len(darts), *limits, used.sum(), starts, columns[used], values[used])
        unit = problem.allowance or 1.0
        costs = np.where(candidates.costs > problem.allowance, 2.0, candidates.costs / unit)[self._closable]
        self._highs.addRow(-math.inf, problem.allowance / unit, count, np.arange(count), costs)

    def solve(self) -> float:
        """Evaluates each improving solution, and returns the proven bound."""
        highs, search, unit = self._highs, self._search, self._cap / SCALE
        tolerances = {"mip_rel_gap": 0.0, "mip_abs_gap": PRECISION / 10, "mip_feasibility_tolerance": 1e-9}
        for option, value in tolerances.items():
            highs.setOptionValue(option, value)
        highs.cbMipImprovingSolution += lambda event: self._evaluate(event.data_out.mip_solution)
        highs.cbMipInterrupt += lambda event: self._report(event.data_out.mip_dual_bound)
        search.report(phase="solving the model")
        # HiGHS lets a set pass that is a hair over the budget. That one is ruled out by a row of its own.
        while not self._evaluate(solution := self._run()):
            columns = self._chosen(solution)
            highs.addRow(-math.inf, len(columns) - 1, len(columns), columns, np.ones(len(columns)))
        bound = float(highs.getObjectiveValue()) * unit
        if bound > search.best + PRECISION * unit + TOLERANCE * search.baseline:
            raise RuntimeError(f"HiGHS claims an increase of {bound:g}, but its set gives {search.best:g}")
        return bound

    def _run(self) -> Any:
        import highspy

        highs = self._highs
        while True:  # HiGHS's own clock runs on through a pause
            highs.setOptionValue("time_limit", self._search.seconds_left)
            highs.run()
            self._search.checkpoint()
            if highs.getModelStatus() != highspy.HighsModelStatus.kTimeLimit:
                break
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            raise RuntimeError(f"HiGHS ended with: {highs.modelStatusToString(highs.getModelStatus())}")
        return highs.getSolution().col_value

    def _chosen(self, solution: Any) -> Any:
        return np.flatnonzero(np.asarray(solution)[: len(self._closable)] > 0.5)

    def _evaluate(self, solution: Any) -> bool:
        """Is its set within the limit?"""
        closed = self._closable[self._chosen(solution)].tolist()
        if affordable := self._search.affords(closed):
            self._search.evaluate(closed)
        return affordable

    def _report(self, dual_bound: float) -> None:
        # A bound at the cap says nothing, since the model can't see past it.
        if 0 <= dual_bound < SCALE - PRECISION:
            self._search.bound(max((dual_bound + PRECISION) * self._cap / SCALE, self._search.best))
        self._search.checkpoint()
