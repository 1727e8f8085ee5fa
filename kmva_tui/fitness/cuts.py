"""The cheapest way to cut a trip off, by maximum flow."""

from collections.abc import Callable
from functools import cache

import igraph
import numpy as np

from kmva_tui.problem.candidates import NONE
from kmva_tui.problem.model import Closed, Problem


def affordable_cut(problem: Problem, between_flows: Callable[[], None]) -> Closed | None:
    """A set within the limit that leaves some trip without a route, or None if there is no such set."""
    if np.isfinite(problem.candidates.delays).all():
        return None
    flows = _FlowNetwork(problem)
    hub = int(np.bincount(problem.digraph.tails).argmax())

    @cache
    def strong(start: int, end: int) -> bool:
        between_flows()
        return start == end or flows.cut(start, end) is None

    for origin in problem.origins:
        for destination in origin.destinations.tolist():
            # Any cut between the two also parts one of them from the hub, so a trip table needs few flows.
            if problem.demand and strong(origin.node, hub) and strong(hub, destination):
                continue
            between_flows()
            if (cut := flows.cut(origin.node, destination)) is not None:
                return cut
    return None


class _FlowNetwork:
    """The digraph with each candidate's cost as a capacity.

    A cut crosses at most one direction of a link, so both darts can carry the whole cost. A node's darts
    could be crossed several times, so they are funnelled through one new dart that carries it.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        digraph, candidates = problem.digraph, problem.candidates
        self._owners = np.where(np.isinf(candidates.closed_lengths), candidates.owners, NONE)
        self._graph = digraph.igraph
        if problem.question.close == "nodes":
            owned = self._owners != NONE
            nodes, firsts, funnels = np.unique(digraph.heads[owned], return_index=True, return_inverse=True)
            heads = digraph.heads.copy()
            heads[owned] = digraph.node_count + funnels
            tails = np.append(digraph.tails, digraph.node_count + np.arange(len(nodes)))
            edges = zip(tails.tolist(), np.append(heads, nodes).tolist(), strict=True)
            self._graph = igraph.Graph(n=digraph.node_count + len(nodes), edges=edges, directed=True)
            self._owners = np.append(np.full(len(heads), NONE), self._owners[owned][firsts])
        # Too dear to buy, yet near enough to the costs that the flow's rounding stays small.
        uncuttable = 2 * problem.allowance or 1.0
        costs = np.minimum(candidates.costs[self._owners], uncuttable)
        self._capacities = np.where(self._owners == NONE, uncuttable, costs).tolist()

    def cut(self, start: int, end: int) -> Closed | None:
        darts = self._graph.maxflow(start, end, self._capacities).cut
        closed = Closed(self._owners[darts].tolist())
        return closed if NONE not in closed and self._problem.affords(closed) else None
