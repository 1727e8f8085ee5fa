"""The problem, as compiled code reads it."""

import numpy as np

from kmva_tui import Problem, Struct

from ..arrays import Floats, Indices
from ..ceiling import longest_routing

TURN = 2_000_000
"""Of work between pauses. Effort is counted in work, never in seconds, so that runs repeat."""


class Table(Struct):
    """Shared by all lanes, and never written to."""

    node_count: int
    out_starts: Indices
    in_starts: Indices
    in_darts: Indices
    # Per dart:
    tails: Indices
    heads: Indices
    lengths: Floats
    closed_lengths: Floats
    owner_starts: Indices
    owners: Indices
    # Per candidate:
    costs: Floats
    dart_starts: Indices
    darts: Indices
    # Per origin:
    origin_count: int
    roots: Indices
    pair_starts: Indices
    # Per pair:
    destinations: Indices
    trips: Floats
    caps: Floats

    cuts_count: bool
    k: int
    allowance: float
    cheapest: float
    unbounded: float
    """Stands for an infinite distance, so that stakes can still be compared: one trip this long is worse
    than any set that doesn't cut."""

    def __init__(self, problem: Problem, barred: list[int]) -> None:
        """The barred candidates are in no set that counts, so they own nothing."""
        digraph, candidates, origins = problem.digraph, problem.candidates, problem.origins
        self.node_count, self.out_starts = digraph.node_count, digraph.out_starts
        self.in_starts, self.in_darts = digraph.in_starts, digraph.in_darts
        self.tails, self.heads, self.lengths = digraph.tails, digraph.heads, digraph.lengths
        self.closed_lengths, self.costs = candidates.closed_lengths, candidates.costs
        owners, darts = candidates.owners_of(np.arange(len(digraph.tails), dtype=np.int32))
        self.owners, darts = owners[kept := ~np.isin(owners, barred)], darts[kept]
        self.owner_starts = np.cumsum(
            np.bincount(darts + 1, minlength=len(digraph.tails) + 1), dtype=np.int32
        )
        self.darts, self.dart_starts = candidates.darts_by_candidate(
            np.arange(len(candidates), dtype=np.int32)
        )

        self.origin_count, self.roots = len(origins), np.array([origin.node for origin in origins], np.int32)
        self.pair_starts = np.cumsum([0, *(len(origin.trips) for origin in origins)], dtype=np.int32)
        self.destinations = np.concatenate([origin.destinations for origin in origins])
        self.trips = np.concatenate([origin.trips for origin in origins])
        self.caps = np.concatenate([origin.caps for origin in origins])

        question, removes = problem.question, np.isinf(self.closed_lengths[self.darts]).any()
        self.cuts_count = bool(removes and not question.keep_connected and question.max_detour is None)
        self.k, self.allowance, self.cheapest = problem.k, problem.allowance, candidates.costs.min()
        self.unbounded = 4 * longest_routing(problem) / float(self.trips.min()) or 1.0
