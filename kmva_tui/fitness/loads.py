"""What the routes from one origin put on each of their darts."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from kmva_tui.network.model import Floats, Indices
from kmva_tui.problem.candidates import NONE
from kmva_tui.problem.model import Problem
from kmva_tui.problem.origins import Origin


class Loads(NamedTuple):
    distance: float
    """Of these routes with nothing closed. A trip without a route counts as its cap."""
    # Per dart and owner of it:
    owners: Indices
    trips: Floats
    exposures: Floats
    """What closing it would add if nobody changed route."""


def loads_of(problem: Problem, origin: Origin, darts: Indices) -> Loads:
    """`darts` are in the order that an engine gives them."""
    digraph, candidates = problem.digraph, problem.candidates
    branches = np.cumsum(digraph.heads[darts] != np.append(NONE, digraph.tails[darts][:-1]))
    darts = darts[np.argsort(-branches, kind="stable")]  # each now comes after all that follow it on a route
    tails, heads, lengths = (each[darts].tolist() for each in (digraph.tails, digraph.heads, digraph.lengths))

    reach = {origin.node: 0.0}
    for tail, head, length in zip(tails[::-1], heads[::-1], lengths[::-1], strict=True):
        reach[head] = reach[tail] + length
    destinations = origin.destinations.tolist()
    distances = np.minimum([reach.get(node, math.inf) for node in destinations], origin.caps)

    def carried(amounts: Floats) -> Floats:
        beyond = defaultdict(float, zip(destinations, amounts.tolist(), strict=True))
        for tail, head in zip(tails, heads, strict=True):
            beyond[tail] += beyond[head]
        return np.array([beyond[head] for head in heads])

    trips = carried(origin.trips)
    exposures = trips * (candidates.closed_lengths[darts] - digraph.lengths[darts])
    if problem.question.max_detour is not None:  # no trip loses more than what is left below its cap
        exposures = np.minimum(exposures, carried(origin.trips * (origin.caps - distances)))
    owners, places = candidates.owners_of(darts)
    distance = math.fsum(origin.trips * distances)
    return Loads(distance, owners, trips[places], exposures[places])
