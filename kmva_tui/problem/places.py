"""Ends that are given as a place: @LAT,LON, or a landmark."""

import re
from collections.abc import Sequence
from functools import partial

import numpy as np

from kmva_tui.errors import InputError
from kmva_tui.network.geodesy import Frame
from kmva_tui.network.model import Flags, Floats, Indices, Landmark, Network
from kmva_tui.network.streets import Streets
from kmva_tui.problem.digraph import Digraph
from kmva_tui.text import split_list

_NUMBER = r"\s*([-+]?(?:\d+\.?\d*|\.\d+))\s*"
_PLACE = re.compile(f"@{_NUMBER},{_NUMBER}")
# A place is near the network within so many metres, or so many of its usual links.
NEAR_METRES, NEAR_LINKS = 2000, 3


class Place:
    def __init__(self, network: Network, text: str, latitude: float, longitude: float) -> None:
        self._network, self._text, self._latitude, self._longitude = network, text, latitude, longitude
        self.name = "" if text.startswith("@") else text
        if network.coordinates is None or not network.frame.is_on_earth:
            raise InputError(
                f"{network.name} doesn't say where on earth its nodes are, so give a node instead of {text}."
            )
        self._points = network.frame.degrees(network.coordinates)
        self._distances = self._distances_from(self._longitude, self._latitude)

    def nearest(self, among: Flags) -> int:
        distances = np.where(among, self._distances, np.inf)
        node = int(distances.argmin())
        if distances[node] > NEAR_METRES and distances[node] > (reach := self._reach()):
            is_swapped = (
                abs(self._longitude) <= 90
                and self._distances_from(self._latitude, self._longitude).min() <= reach
            )
            hint = " The latitude comes first." if is_swapped else ""
            away = f"{_metres(distances[node])} from" if distances[node] < np.inf else "nowhere near"
            raise InputError(
                f"{self._text} is {away} the nearest node of {self._network.name} that has a route.{hint}"
            )
        return node

    def distance_to(self, among: Flags) -> float:
        return float(self._distances[among[: len(self._distances)]].min(initial=np.inf))

    def notice(self, role: str, node: int) -> str:
        name, away = self._network.node_name(node), _metres(self._distances[node])
        return f"The {role} is node {name}, {away} from {self._text}."

    def _distances_from(self, longitude: float, latitude: float) -> Floats:
        here = np.broadcast_to([longitude, latitude], self._points.shape)
        return np.nan_to_num(Frame(is_degrees=True).distances(here, self._points), nan=np.inf, posinf=np.inf)

    def _reach(self) -> float:
        some = slice(None, None, self._network.arc_count // 1000 + 1)
        tails, heads = (self._points[ends[some]] for ends in (self._network.tails, self._network.heads))
        lengths = Frame(is_degrees=True).distances(tails, heads)
        return max(NEAR_METRES, NEAR_LINKS * float(np.median(np.nan_to_num(lengths))))


def find_end(network: Network, text: str) -> int | Place:
    if not text.startswith("@"):
        end = Streets(network).find(text)
        return Place(network, end.name, end.latitude, end.longitude) if isinstance(end, Landmark) else end
    try:
        return network.find_node(text)  # it may be called @anything
    except InputError:
        found = _PLACE.fullmatch(text)
    if not found or abs(float(found[1])) > 90 or abs(float(found[2])) > 180:
        raise InputError(
            f"{text!r} isn't a place. Write @LATITUDE,LONGITUDE in degrees, such as @50.08,14.42."
        )
    return Place(network, text, float(found[1]), float(found[2]))


def end_name(streets: Streets, given: int | Place, node: int) -> str:
    """A landmark keeps the name that it was asked for by."""
    return (given.name if isinstance(given, Place) else "") or streets.place(node)


def settle_places(
    network: Network, digraph: Digraph, source: int | Place, target: int | Place
) -> tuple[int, int]:
    """The nearest nodes between which there is a route. The very nearest may be on a scrap of road, or
    past the last junction of a one-way street."""

    reaching, reached_from = partial(_reaching, digraph), partial(_reached_from, digraph)
    if not isinstance(source, Place):
        return source, target.nearest(reached_from(source)) if isinstance(target, Place) else target
    if not isinstance(target, Place):
        return source.nearest(reaching(target)), target
    used = _flags(digraph, np.append(digraph.tails, digraph.nodes[digraph.heads]))[: network.node_count]
    start, end = source.nearest(used), target.nearest(used)
    if reached_from(start)[end]:
        return start, end
    hub = _hub(digraph)
    # Move the one end, the other, or both to the main part: whichever leaves them nearest to their places.
    choices = [(reaching(end), _flags(digraph, [end])), (_flags(digraph, [start]), reached_from(start))]
    choices.append((reaching(hub), reached_from(hub)))
    starts, ends = min(
        choices, key=lambda choice: source.distance_to(choice[0]) + target.distance_to(choice[1])
    )
    return source.nearest(starts[: network.node_count]), target.nearest(ends[: network.node_count])


def settle_facilities(digraph: Digraph, start: int | Place, places: list[int | Place]) -> list[int]:
    """The nearest nodes that a route reaches, from where trips start or from the network's main part."""
    if not any(isinstance(place, Place) for place in places):
        return [place for place in places if isinstance(place, int)]
    if isinstance(start, Place):
        start = start.nearest(_flags(digraph, digraph.tails)[: len(digraph.arrivals)])
    reached = _reached_from(digraph, start) | _reached_from(digraph, _hub(digraph))
    return [place.nearest(reached) if isinstance(place, Place) else place for place in places]


def settle_source(digraph: Digraph, source: Place, facilities: Sequence[int]) -> int:
    return source.nearest(np.any([_reaching(digraph, node) for node in facilities], axis=0))


def split_places(text: str) -> list[str]:
    """A list in which the comma of @LAT,LON doesn't end an item."""
    parts = re.split(r"(@\s*[-+.\d]+\s*,\s*[-+.\d]+);?", text)
    return [item for at, part in enumerate(parts) for item in ([part] if at % 2 else split_list(part))]


def _reaching(digraph: Digraph, node: int) -> Flags:
    nodes = digraph.igraph.subcomponent(digraph.arrivals[node], mode="in")
    return _flags(digraph, nodes)[: len(digraph.arrivals)]


def _reached_from(digraph: Digraph, node: int) -> Flags:
    return _flags(digraph, digraph.igraph.subcomponent(node, mode="out"))[digraph.arrivals]


def _hub(digraph: Digraph) -> int:
    """A node of the largest part in which every node reaches every other."""
    parts = np.array(digraph.igraph.connected_components("strong").membership)
    return int(digraph.nodes[np.bincount(parts)[parts].argmax()])


def _flags(digraph: Digraph, nodes: list[int] | Indices) -> Flags:
    flags = np.zeros(digraph.node_count, np.bool_)
    flags[nodes] = True
    return flags


def _metres(distance: float) -> str:
    return f"{distance:,.0f} m" if distance < 10_000 else f"{distance / 1000:,.0f} km"
