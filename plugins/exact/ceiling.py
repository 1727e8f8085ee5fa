"""The bound that needs no search."""

from functools import lru_cache

import numpy as np

from kmva_tui import Problem


@lru_cache(maxsize=1)
def longest_routing(problem: Problem) -> float:
    """No distance short of a cut is longer: each trip leaves each node at most once."""
    digraph, closed = problem.digraph, problem.candidates.closed_lengths
    longest = np.zeros(digraph.node_count)
    np.maximum.at(longest, digraph.tails, np.where(np.isinf(closed), digraph.lengths, closed))
    return float(longest.sum() * sum(origin.trips.sum() for origin in problem.origins))
