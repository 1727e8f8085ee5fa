"""The bound that needs no search."""

from functools import lru_cache

import numpy as np

from kmva_tui import Problem, Search


@lru_cache(maxsize=1)
def longest_routing(problem: Problem) -> float:
    """No distance short of a cut is longer: each trip leaves each node at most once."""
    digraph, closed = problem.digraph, problem.candidates.closed_lengths
    longest = np.zeros(digraph.node_count)
    np.maximum.at(longest, digraph.tails, np.where(np.isinf(closed), digraph.lengths, closed))
    return float(longest.sum() * sum(origin.trips.sum() for origin in problem.origins))


def state_ceiling(search: Search) -> None:
    """After the opening. Without groups, its maximum flow has ruled out the cuts that would count."""
    problem, question = search.problem.undefended, search.problem.question
    if question.max_detour is not None:
        search.bound(question.max_detour * sum(origin.trips.sum() for origin in problem.origins) * (1 + 1e-9))
    elif question.keep_connected or question.group is None:
        search.bound(max(longest_routing(problem) - search.baseline, 0.0))
