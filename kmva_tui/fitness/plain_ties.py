"""Checking many tied sets with few igraph calls, and still without a cache or compiled code."""

import heapq
from collections.abc import Sequence

from kmva_tui.fitness.plain import closed_lengths, pair_distances, total_distance
from kmva_tui.problem.model import Closed, Problem

NODES_PER_STEP = 64
"""A repair in Python gives up long before it has cost as much as igraph's search."""
FEWEST_TOGETHER = 4


def tied_distances(problem: Problem, sets: Sequence[Closed], claimed: float) -> list[float]:
    """The distance of each set.

    Ties are mostly the same few roads closed a block further on. So igraph searches once with all of them
    closed, and reopening what one set leaves open shortens the way to only a few nodes.
    """
    if (
        problem.demand is not None
        or len(sets) < FEWEST_TOGETHER
        or problem.digraph.node_count < NODES_PER_STEP**2
    ):
        return [total_distance(problem, pair_distances(problem, closed)) for closed in sets]
    repairs = _Repairs(problem, Closed().union(*sets), claimed)
    found = [repairs.distance(closed) for closed in sets]
    if None not in found:
        return [each for each in found if each is not None]
    rest = [closed for closed, each in zip(sets, found, strict=True) if each is None]
    half = len(rest) // 2
    again = iter(
        tied_distances(problem, rest[:half], claimed) + tied_distances(problem, rest[half:], claimed)
    )
    return [next(again) if each is None else each for each in found]


class _Repairs:
    def __init__(self, problem: Problem, everything: Closed, claimed: float) -> None:
        self._problem, self._everything = problem, everything
        self._lengths = closed_lengths(problem, everything)
        origin = problem.origins[0]
        self._target, self._cap = int(origin.destinations[0]), origin.caps[0]
        (self._distances,) = problem.digraph.igraph.distances(
            origin.node, weights=self._lengths.data, algorithm="dijkstra"
        )
        self._horizon = claimed * (1 + 1e-6)

    def distance(self, closed: Closed) -> float | None:
        """Dijkstra's method over the nodes that reopening brings nearer. None if those are many."""
        digraph, distances = self._problem.digraph, self._distances
        darts = self._problem.candidates.darts_of(self._everything - closed)
        reopened = dict(zip(darts.tolist(), digraph.lengths[darts].tolist(), strict=True))
        pending = [
            (distances[digraph.tails[dart]] + length, int(digraph.heads[dart]))
            for dart, length in reopened.items()
        ]
        heapq.heapify(pending)
        nearer: dict[int, float] = {}
        while pending and pending[0][0] <= self._horizon:
            distance, node = heapq.heappop(pending)
            if distance < nearer.get(node, distances[node]):
                nearer[node] = distance
                if len(nearer) * NODES_PER_STEP > digraph.node_count:
                    return None
                for dart in range(digraph.out_starts[node], digraph.out_starts[node + 1]):
                    length = reopened.get(dart, self._lengths.item(dart))
                    heapq.heappush(pending, (distance + length, digraph.heads.item(dart)))
        return float(min(nearer.get(self._target, distances[self._target]), self._cap))
