"""Where routes start and end."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from kmva_tui.errors import InputError
from kmva_tui.network.demand import Area, Demand
from kmva_tui.network.model import Network
from kmva_tui.network.streets import Streets
from kmva_tui.problem.digraph import Digraph
from kmva_tui.problem.origins import Origin, capped, one_trip, routable
from kmva_tui.problem.places import Place, end_name, find_end, settle_facilities, settle_places, settle_source
from kmva_tui.problem.question import Question


@dataclass(frozen=True, eq=False)
class Ends:
    """The trips of a question, with the digraph that they are routed on."""

    digraph: Digraph
    origins: list[Origin]
    notices: list[str]
    node_ids: dict[str, str] = field(default_factory=dict)
    """For one route: the ids of the ends that weren't given as a place, by role."""
    names: tuple[str, str] | None = None
    facilities: tuple[int, ...] = ()
    is_backwards: bool = False
    """Every dart is reversed, so that one search from the facilities routes all trips."""


def find_ends(network: Network, question: Question, demand: Demand | None) -> Ends:
    if demand is not None:
        ends = _trips_to_nearest(network, question, demand) if question.nearest else _trips(network, demand)
    else:
        ends = _route_to_nearest(network, question) if question.nearest else _route(network, question)
    if (max_detour := question.max_detour) is None:
        return ends
    return replace(ends, origins=[capped(ends.digraph, origin, max_detour) for origin in ends.origins])


def _route(network: Network, question: Question) -> Ends:
    digraph = Digraph.of(network)
    source = network.source if question.source is None else find_end(network, question.source)
    target = network.target if question.target is None else find_end(network, question.target)
    if source is None or target is None:
        raise _missing(
            network, [name for name, end in (("--source", source), ("--target", target)) if end is None]
        )
    start, end = settle_places(network, digraph, source, target)
    if start == end:
        raise InputError(f"The source and the target are the same node, {network.node_name(start)}.")
    streets = Streets(network)
    names = end_name(streets, source, start), end_name(streets, target, end)
    if not _has_route(digraph, start, [end]):
        cause = _why_no_route(network, start, [end])
        raise InputError(f"There is no route from {names[0]} to {names[1]} to begin with.{cause}")
    given = (("source", source, start), ("target", target, end))
    notices = [each.notice(role, node) for role, each, node in given if isinstance(each, Place)]
    node_ids = {role: network.node_ids[node] for role, each, node in given if not isinstance(each, Place)}
    return Ends(digraph, [one_trip(start, digraph.arrivals[end])], notices, node_ids, names)


def _route_to_nearest(network: Network, question: Question) -> Ends:
    digraph = Digraph.of(network)
    source = network.source if question.source is None else find_end(network, question.source)
    if source is None:
        raise _missing(network, ["--source"])
    places, notices = _facilities(network, digraph, question, source)
    start = settle_source(digraph, source, places.nodes) if isinstance(source, Place) else source
    name = end_name(Streets(network), source, start)
    if start in places.nodes:
        raise InputError(f"The source, {name}, is itself one of the places in --nearest.")
    if not _has_route(digraph, start, places.nodes):
        cause = _why_no_route(network, start, places.nodes)
        raise InputError(f"There is no route from {name} to any place in --nearest to begin with.{cause}")
    notices += [source.notice("source", start)] if isinstance(source, Place) else []
    node_ids = {} if isinstance(source, Place) else {"source": network.node_ids[start]}
    origins = [one_trip(start, digraph.node_count)]
    return Ends(
        digraph.with_gates([], [places]), origins, notices, node_ids, (name, places.name), places.nodes
    )


def _trips(network: Network, demand: Demand) -> Ends:
    digraph, area_count = Digraph.of(network), len(demand.areas)
    entries = np.arange(digraph.node_count, digraph.node_count + area_count, dtype=np.int32)
    starts = np.append(np.arange(network.node_count), entries).astype(np.int32)[demand.origins]
    arrivals = np.append(digraph.arrivals, entries + area_count).astype(np.int32)[demand.destinations]
    digraph = digraph.with_gates(demand.areas, demand.areas)
    origins, notices = routable(digraph, starts, arrivals, demand.trips)
    return Ends(digraph, origins, [*notices, *demand.notices])


def _trips_to_nearest(network: Network, question: Question, demand: Demand) -> Ends:
    busiest = int(demand.origins[demand.trips.argmax()])
    if busiest >= network.node_count:
        busiest = demand.areas[busiest - network.node_count].nodes[0]
    places, notices = _facilities(network, Digraph.of(network), question, busiest)
    # Whoever starts at one of the places has no way to go.
    is_there = np.isin(np.arange(network.node_count), places.nodes)
    is_there = np.append(is_there, [is_there[list(area.nodes)].any() for area in demand.areas]).astype(bool)
    travelling = ~is_there[demand.origins]
    if not travelling.any():
        raise InputError("Every trip starts at one of the places in --nearest, so none has a way to go.")
    digraph = Digraph.of(replace(network, tails=network.heads, heads=network.tails))
    entry = digraph.node_count
    exits = entry + 1 + np.arange(len(demand.areas))
    arrivals = np.append(digraph.arrivals, exits).astype(np.int32)[demand.origins[travelling]]
    digraph = digraph.with_gates([places], demand.areas)
    origins, left_out = routable(digraph, np.full(len(arrivals), entry), arrivals, demand.trips[travelling])
    notices += [*left_out, *demand.notices]
    return Ends(digraph, origins, notices, facilities=places.nodes, is_backwards=True)


def _facilities(
    network: Network, digraph: Digraph, question: Question, source: int | Place
) -> tuple[Area, list[str]]:
    """Also a notice for each that was given as a place."""
    try:
        given = [find_end(network, text) for text in question.nearest]
        nodes = settle_facilities(digraph, source, given)
    except InputError as error:
        raise InputError(f"--nearest: {error}") from None
    pairs, streets = list(zip(given, nodes, strict=True)), Streets(network)
    notices = [each.notice("destination", node) for each, node in pairs if isinstance(each, Place)]
    distinct = {node: each for each, node in pairs}
    names = (end_name(streets, each, node) for node, each in distinct.items())
    listed = ", ".join(names) if len(distinct) < 6 else f"{len(distinct)} places"
    return Area(f"the nearest of {listed}", tuple(distinct)), notices


def _missing(network: Network, options: list[str]) -> InputError:
    return InputError(
        f"{network.name} doesn't say where the route starts and ends: give {' and '.join(options)}. "
        "`kmva info` on the file shows some nodes and suggests a pair."
    )


def _has_route(digraph: Digraph, source: int, targets: Sequence[int]) -> bool:
    reached = digraph.igraph.subcomponent(source, mode="out")
    return not set(digraph.arrivals[list(targets)].tolist()).isdisjoint(reached)


def _why_no_route(network: Network, source: int, targets: Sequence[int]) -> str:
    def connected(variant: Network) -> bool:
        return _has_route(Digraph.of(variant), source, targets)

    if connected(replace(network, undirected=np.ones(network.arc_count, bool))):
        return " Only the direction of the arcs is in the way: if links go both ways, add --undirected."
    if network.zones is not None and connected(replace(network, zones=None)):
        return " Every way there passes through a zone's centroid or a node below FIRST THRU NODE."
    return " They are in separate parts of the network."
