"""The problem, as compiled code reads it."""

import math

import numpy as np

from kmva_tui import Search, Struct

from ..arrays import Floats, Indices
from ..series import next_in_series
from .grain import common_divisor


class Graph(Struct):
    """Shared by all lanes, and never written to."""

    source: int
    target: int
    node_count: int
    out_starts: Indices
    in_starts: Indices
    in_darts: Indices
    potentials: Floats
    """Per node: its distance to the target with nothing closed."""
    # Per dart:
    tails: Indices
    heads: Indices
    owners: Indices
    lengths: Floats
    closed_lengths: Floats
    # Per candidate:
    candidate_count: int
    costs: Floats
    most_delays: Floats
    """The most that it adds to a route. Infinite where closing removes."""
    least_delays: Floats
    """The least that it adds to a route that it lies on."""
    next_in_series: Indices
    dart_starts: Indices
    darts: Indices

    allowance: float
    cheapest: float
    grain: float
    """Every finite delay is a multiple of this. Zero if there is no such amount."""
    step: float
    """The same for every increase."""
    removes_all: bool
    keep_connected: bool

    def __init__(self, search: Search) -> None:
        problem = search.problem.undefended
        digraph, candidates, origin = problem.digraph, problem.candidates, problem.origins[0]
        self.source, self.target, self.node_count = origin.node, origin.destinations[0], digraph.node_count
        self.out_starts, self.in_starts, self.in_darts = (
            digraph.out_starts,
            digraph.in_starts,
            digraph.in_darts,
        )
        self.potentials = search.distances_to_target()
        self.tails, self.heads, self.lengths = digraph.tails, digraph.heads, digraph.lengths
        self.owners, self.closed_lengths = candidates.owners, candidates.closed_lengths
        self.candidate_count, self.costs, self.cheapest = (
            len(candidates),
            candidates.costs,
            candidates.costs.min(),
        )
        self.darts, self.dart_starts = candidates.darts_by_candidate(
            np.arange(len(candidates), dtype=np.int32)
        )

        # A route crosses at most one dart of a candidate: it neither turns back nor enters a node twice.
        owners, delays = self.owners[self.darts], candidates.delays[self.darts]
        self.most_delays, self.least_delays = np.zeros(len(candidates)), np.full(len(candidates), math.inf)
        np.maximum.at(self.most_delays, owners, delays)
        np.minimum.at(self.least_delays, owners, delays)
        self.next_in_series = next_in_series(problem)
        self.grain = common_divisor(delays)
        self.step = common_divisor(np.append(digraph.lengths, candidates.delays))
        self.removes_all = bool(np.isinf(delays).all())
        self.allowance, self.keep_connected = problem.allowance, problem.question.keep_connected

    def __deepcopy__(self, memo: object) -> "Graph":
        return self
