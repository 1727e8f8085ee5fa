"""Where routes start and end. One source and target is a trip table with a single trip."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from kmva_tui.errors import InputError
from kmva_tui.network.demand import Demand
from kmva_tui.network.model import Floats, Indices, Network
from kmva_tui.problem.digraph import Digraph
from kmva_tui.problem.places import Place, find_end, settle_places
from kmva_tui.problem.question import Question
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


def find_ends(network: Network, digraph: Digraph, question: Question) -> tuple[int, int, dict[str, str]]:
    """Also, by role, a notice for each that was given as a place."""
    source = network.source if question.source is None else find_end(network, question.source)
    target = network.target if question.target is None else find_end(network, question.target)
    if source is None or target is None:
        missing = [option for option, end in (("--source", source), ("--target", target)) if end is None]
        raise InputError(
            f"{network.name} doesn't say where the route starts and ends: give {' and '.join(missing)}. "
            "`kmva info` on the file shows some nodes and suggests a pair."
        )
    start, end = settle_places(network, digraph, source, target)
    if start == end:
        raise InputError(f"The source and the target are the same node, {network.node_name(start)}.")
    given = (("source", source, start), ("target", target, end))
    return (
        start,
        end,
        {role: each.notice(role, node) for role, each, node in given if isinstance(each, Place)},
    )


def single_trip(network: Network, digraph: Digraph, source: int, target: int) -> Origin:
    arrival = digraph.arrivals[target]
    if int(arrival) not in digraph.igraph.subcomponent(source, mode="out"):
        ends = f"from {network.node_name(source)} to {network.node_name(target)}"
        raise InputError(f"There is no route {ends} to begin with.{_why_no_route(network, source, target)}")
    return Origin(source, np.array([arrival]), np.ones(1), np.full(1, np.inf))


def routable_trips(digraph: Digraph, demand: Demand) -> tuple[list[Origin], list[str]]:
    """The demand by origin, and a notice if some of it has no route."""
    if demand.trips.max(initial=0) > MAX_AMOUNT:
        raise InputError("The demand has a number of trips that is too large to add up.")
    order = np.lexsort((demand.destinations, demand.origins))
    nodes, starts = np.unique(demand.origins[order], return_index=True)
    origins, left_out = [], np.zeros(len(order), bool)
    for node, pairs in zip(nodes.tolist(), np.split(order, starts)[1:], strict=True):
        destinations = digraph.arrivals[demand.destinations[pairs]]
        reached = np.isin(destinations, digraph.igraph.subcomponent(node, mode="out"))
        left_out[pairs[~reached]] = True
        if reached.any():
            trips = demand.trips[pairs[reached]]
            origins.append(Origin(node, destinations[reached], trips, np.full(len(trips), np.inf)))
    if not origins:
        raise InputError("No trip in the demand has a route to begin with. Is the network --undirected?")
    lost = f"{count(int(left_out.sum()), 'pair')} with {number(demand.trips[left_out].sum())} trips"
    return origins, [f"Left out for having no route to begin with: {lost}."] if left_out.any() else []


def capped(digraph: Digraph, origin: Origin, max_detour: float) -> Origin:
    (distances,) = digraph.igraph.distances(
        origin.node, origin.destinations.tolist(), digraph.lengths.data, algorithm="dijkstra"
    )
    return replace(origin, caps=np.array(distances) + max_detour)


def _why_no_route(network: Network, source: int, target: int) -> str:
    def connected(variant: Network) -> bool:
        digraph = Digraph.of(variant)
        return int(digraph.arrivals[target]) in digraph.igraph.subcomponent(source, mode="out")

    if connected(replace(network, undirected=np.ones(network.arc_count, bool))):
        return " Only the direction of the arcs is in the way: if links go both ways, add --undirected."
    if network.zones is not None and connected(replace(network, zones=None)):
        return " Every way there passes through a zone's centroid or a node below FIRST THRU NODE."
    return " They are in separate parts of the network."
