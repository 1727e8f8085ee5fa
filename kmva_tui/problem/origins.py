"""Trips by origin. One source and target is a trip table with a single trip."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from kmva_tui.errors import InputError
from kmva_tui.network.model import Floats, Indices
from kmva_tui.problem.digraph import Digraph
from kmva_tui.problem.tolerance import MAX_AMOUNT
from kmva_tui.text import count, number


@dataclass(frozen=True, eq=False)
class Origin:
    """The trips that leave one node, all of which have a route. Nodes are the digraph's."""

    node: int
    destinations: Indices
    trips: Floats
    caps: Floats
    """Per destination: the most that its distance counts as. Infinite without a maximum detour."""

    @cached_property
    def uncapped(self) -> "Origin":
        """For the routes as they really are."""
        return replace(self, caps=np.full(len(self.caps), np.inf))

    def total(self, distances: Floats) -> float:
        """Trips × distance, added up in the order of the destinations."""
        return float((np.minimum(distances, self.caps) * self.trips).cumsum()[-1])


def one_trip(start: int, arrival: int) -> Origin:
    return Origin(start, np.array([arrival], np.int32), np.ones(1), np.full(1, np.inf))


def routable(
    digraph: Digraph, starts: Indices, arrivals: Indices, trips: Floats
) -> tuple[list[Origin], list[str]]:
    """The trips by origin, and a notice if some have no route."""
    if trips.max(initial=0) > MAX_AMOUNT:
        raise InputError("The demand has a number of trips that is too large to add up.")
    order = np.lexsort((digraph.nodes[arrivals], starts))
    nodes, firsts = np.unique(starts[order], return_index=True)
    origins, left_out = [], np.zeros(len(order), bool)
    for node, pairs in zip(nodes.tolist(), np.split(order, firsts)[1:], strict=True):
        reached = np.isin(arrivals[pairs], digraph.igraph.subcomponent(node, mode="out"))
        left_out[pairs[~reached]] = True
        if len(kept := pairs[reached]):
            origins.append(Origin(node, arrivals[kept], trips[kept], np.full(len(kept), np.inf)))
    if not origins:
        raise InputError("No trip in the demand has a route to begin with. Is the network --undirected?")
    lost = f"{count(int(left_out.sum()), 'pair')} with {number(trips[left_out].sum())} trips"
    return origins, [f"Left out for having no route to begin with: {lost}."] if left_out.any() else []


def capped(digraph: Digraph, origin: Origin, max_detour: float) -> Origin:
    (distances,) = digraph.igraph.distances(
        origin.node, origin.destinations.tolist(), digraph.lengths.data, algorithm="dijkstra"
    )
    return replace(origin, caps=np.array(distances) + max_detour)
