"""The few links by which every route must leave the source, and reach the target."""

from collections.abc import Iterator

import numpy as np

from kmva_tui import Problem


def near_each_end(problem: Problem, dart_count: int) -> Iterator[frozenset[int]]:
    """The candidates on about so many darts round the source, and then round the target."""
    digraph, origin = problem.digraph, problem.origins[0]
    sides = (
        (origin.node, digraph.out_starts, None, digraph.heads),
        (int(origin.destinations[0]), digraph.in_starts, digraph.in_darts, digraph.tails),
    )
    for end, starts, order, far_ends in sides:
        nodes, darts = [end], list[int]()
        for node in nodes:
            if len(darts) >= dart_count:
                break
            places = range(starts[node], starts[node + 1])
            darts += (own := list(places) if order is None else order[places].tolist())
            nodes += [other for other in dict.fromkeys(far_ends[own].tolist()) if other not in nodes]
        yield frozenset(problem.candidates.owners_of(np.array(darts, np.int32))[0].tolist())
