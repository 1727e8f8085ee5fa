"""Distances by one plain igraph call, with no cache and no compiled code: the check on every result."""

import numpy as np

from kmva_tui.network.model import Floats
from kmva_tui.problem.model import Closed, Problem


def pair_distances(problem: Problem, closed: Closed) -> Floats:
    """Per origin-destination pair, in the order of `problem.origins`, and whatever its cap."""
    graph, lengths = problem.digraph.igraph, closed_lengths(problem, closed)
    return np.concatenate(
        [
            graph.distances(origin.node, origin.destinations.tolist(), lengths.data, algorithm="dijkstra")[0]
            for origin in problem.origins
        ]
    )


def total_distance(problem: Problem, distances: Floats) -> float:
    """Of the pairs' distances."""
    return float(np.minimum(distances, pair_caps(problem)) @ pair_trips(problem))


def closed_lengths(problem: Problem, closed: Closed) -> Floats:
    darts, lengths = problem.candidates.darts_of(closed), problem.digraph.lengths.copy()
    lengths[darts] = problem.candidates.closed_lengths[darts]
    return lengths


def pair_caps(problem: Problem) -> Floats:
    return np.concatenate([origin.caps for origin in problem.origins])


def pair_trips(problem: Problem) -> Floats:
    return np.concatenate([origin.trips for origin in problem.origins])
