"""What the routes from one origin put on each of their darts."""

import math
from collections import Counter, defaultdict
from functools import partial
from typing import NamedTuple

import numpy as np

from kmva_tui.network.model import Floats, Indices
from kmva_tui.problem.candidates import NONE
from kmva_tui.problem.digraph import Digraph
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
    darts = _farthest_first(digraph, darts)
    tails, heads, lengths = (each[darts].tolist() for each in (digraph.tails, digraph.heads, digraph.lengths))

    reach = {origin.node: 0.0}
    for tail, head, length in zip(tails[::-1], heads[::-1], lengths[::-1], strict=True):
        reach[head] = reach[tail] + length
    destinations = origin.destinations.tolist()
    distances = np.minimum([reach.get(node, math.inf) for node in destinations], origin.caps)

    carried = partial(_carried, digraph, origin, darts)
    trips = carried(origin.trips)
    exposures = trips * (candidates.closed_lengths[darts] - digraph.lengths[darts])
    if problem.question.max_detour is not None:  # no trip loses more than what is left below its cap
        exposures = np.minimum(exposures, carried(origin.trips * (origin.caps - distances)))
    owners, places = candidates.owners_of(darts)
    distance = math.fsum(origin.trips * distances)
    return Loads(distance, owners, trips[places], exposures[places])


def trips_on(digraph: Digraph, origin: Origin, darts: Indices) -> tuple[Indices, Floats]:
    """An engine's darts in another order, and the trips on each."""
    darts = _farthest_first(digraph, darts)
    return darts, _carried(digraph, origin, darts, origin.trips)


def trips_by_owner(problem: Problem, origin: Origin, darts: Indices) -> Counter[int]:
    """A trip counts where it first meets a candidate, however many links of a group it takes."""
    darts, trips = trips_on(problem.digraph, origin, darts)
    owners, places = problem.candidates.owners_of(darts)
    starts = np.searchsorted(places, np.arange(len(darts) + 1)).tolist()
    totals, met = Counter[int](), {origin.node: frozenset[int]()}
    for at in reversed(range(len(darts))):
        before, own = met[problem.digraph.tails[darts[at]]], owners[starts[at] : starts[at + 1]].tolist()
        met[problem.digraph.heads[darts[at]]] = before.union(own)
        totals.update(dict.fromkeys(set(own) - before, trips[at].item()))
    return totals


def _farthest_first(digraph: Digraph, darts: Indices) -> Indices:
    """Each then comes after all that follow it on a route."""
    branches = np.cumsum(digraph.heads[darts] != np.append(NONE, digraph.tails[darts][:-1]))
    return darts[np.argsort(-branches, kind="stable")]


def _carried(digraph: Digraph, origin: Origin, darts: Indices, amounts: Floats) -> Floats:
    """Per dart, the sum of an amount for each destination beyond it."""
    beyond = defaultdict(float, zip(origin.destinations.tolist(), amounts.tolist(), strict=True))
    heads = digraph.heads[darts].tolist()
    for tail, head in zip(digraph.tails[darts].tolist(), heads, strict=True):
        beyond[tail] += beyond[head]
    return np.array([beyond[head] for head in heads])
