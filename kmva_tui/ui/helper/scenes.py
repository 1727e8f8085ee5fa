"""What a map shows: the part of the network around the routes, placed by coordinates or by a layout."""

import igraph
import numpy as np

from kmva_tui.fitness.evaluator import Evaluator
from kmva_tui.network.model import Flags, Floats, Indices
from kmva_tui.problem.model import Closed
from kmva_tui.runs.describe import closure_parts
from kmva_tui.ui.helper.messages import Scene

MAX_LINES = 30_000
# A layout of more links than this is a blot at a terminal's resolution.
MAX_LAID_OUT_LINKS, MAX_NEIGHBOURS = 250, 12
MAX_KAMADA_KAWAI_NODES = 800


class SceneMaker:
    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator = evaluator
        self.problem = evaluator.problem
        self._network = self.problem.network

    def scene(self, closed: Closed, defended: Closed = frozenset()) -> Scene:
        problem, network = self.problem, self._network
        before, after = self._route_arcs(Closed()), self._route_arcs(closed)
        if problem.demand:  # routes cover nearly every link, so only what changes is drawn
            before, after = np.setdiff1d(before, after), np.setdiff1d(after, before)
        closures, shields = (
            {
                str(problem.candidates.identify(each)): self._marked_part(each, before)
                for each in sorted(members)
            }
            for members in (closed, defended)
        )
        origin = problem.origins[0]
        start, end = problem.digraph.nodes[[origin.node, origin.destinations[0]]].tolist()
        ends = {} if problem.demand else {"S": [start]} if problem.facilities else {"S": [start], "T": [end]}
        ends |= {f"T{place}": [node] for place, node in enumerate(problem.facilities, 1)}

        focus, routes = np.zeros(network.node_count, bool), np.concatenate([before, after])
        focus[network.tails[routes]] = focus[network.heads[routes]] = focus[start] = True
        focus[[node for nodes in (closures | shields).values() for node in nodes]] = True
        mapped = self._by_coordinates(focus)
        places, arcs, caption = mapped or self._by_layout(focus, routes)

        def lines(chosen: Indices) -> Floats:
            rows = np.hstack([places[network.tails[chosen]], places[network.heads[chosen]]])
            return rows[np.isfinite(rows).all(axis=1)]

        def marks(groups: dict[str, list[int]]) -> dict[str, tuple[float, float]]:
            middles = {label: places[nodes].mean(axis=0) for label, nodes in groups.items()}
            return {label: (float(x), float(y)) for label, (x, y) in middles.items() if np.isfinite(x + y)}

        return Scene(
            lines(arcs),
            lines(before),
            lines(after),
            marks(closures),
            marks(shields),
            marks(ends),
            caption,
            bool(mapped),
        )

    def _marked_part(self, candidate: int, route: Indices) -> list[int]:
        """A group is marked on one of its links: on the route, if it can be."""
        parts = closure_parts(self.problem, candidate)
        on_route = np.isin(self.problem.candidates.elements_of(candidate)[: len(parts)], route)
        return parts[int(on_route.argmax())]

    def _route_arcs(self, closed: Closed) -> Indices:
        darts = [self.evaluator.routes(origin.uncapped, closed).darts for origin in self.problem.origins]
        return self.problem.digraph.arcs[self.problem.digraph.on_arcs(np.concatenate(darts))]

    def _by_coordinates(self, focus: Flags) -> tuple[Floats, Indices, str] | None:
        network = self._network
        if network.coordinates is None:
            return None
        places = network.coordinates.copy()
        placed = np.isfinite(places.sum(axis=1))
        if placed[focus].mean() < 0.5:
            return None
        if network.geographic:
            places[:, 0] *= np.cos(np.radians(places[placed, 1].mean()))
        self._place_between_neighbours(places, placed)
        arcs = np.arange(network.arc_count, dtype=np.int32)
        if len(arcs) <= MAX_LINES:
            return places, arcs, ""
        low, high = places[focus & placed].min(axis=0), places[focus & placed].max(axis=0)
        outside = np.maximum(low - places, places - high).max(axis=1)[network.tails]
        return places, arcs[np.argpartition(outside, MAX_LINES)[:MAX_LINES]], "near the routes"

    def _place_between_neighbours(self, places: Floats, placed: Flags) -> None:
        """Junctions without coordinates are common in telecom maps, and would leave gaps in the routes."""
        tails, heads = self._network.tails, self._network.heads
        sums, counts = np.zeros_like(places), np.zeros(len(places))
        for here, there in (tails, heads), (heads, tails):
            helpful = ~placed[here] & placed[there]
            np.add.at(sums, here[helpful], places[there[helpful]])
            np.add.at(counts, here[helpful], 1)
        places[counts > 0] = sums[counts > 0] / counts[counts > 0, None]

    def _by_layout(self, focus: Flags, routes: Indices) -> tuple[Floats, Indices, str]:
        network = self._network
        tails, heads, shown = network.tails, network.heads, focus.copy()
        whole = network.arc_count <= MAX_LAID_OUT_LINKS
        if whole:
            shown[tails] = shown[heads] = True
        else:
            touching = focus[tails] != focus[heads]
            others = np.where(focus[tails], heads, tails)[touching]
            nodes, ties = np.unique(others, return_counts=True)
            shown[nodes[np.argsort(-ties, kind="stable")[:MAX_NEIGHBOURS]]] = True
        arcs = np.flatnonzero(shown[tails] & shown[heads] & (tails != heads)).astype(np.int32)
        index = np.cumsum(shown) - 1
        graph = igraph.Graph(
            n=int(shown.sum()), edges=np.column_stack([index[tails[arcs]], index[heads[arcs]]])
        )
        # Other links are longer, so that they don't pull the routes into a knot.
        lengths = np.where(np.isin(arcs, routes) | whole, 1.0, 2.5)
        places = np.full((network.node_count, 2), np.nan)
        places[shown] = _lying_flat(_layout(graph, lengths.tolist()))
        return places, arcs, "computed layout" + ("" if whole else ", near the routes")


def _layout(graph: igraph.Graph, lengths: list[float]) -> Floats:
    if graph.vcount() <= MAX_KAMADA_KAWAI_NODES:
        return np.array(graph.layout_kamada_kawai(weights=lengths or None).coords)
    # Hops from a few far-apart nodes, which takes linear time and keeps long routes untangled.
    hops = [np.array(graph.distances(0)[0], float)]
    for _ in range(12):
        hops.append(np.array(graph.distances(int(np.min(hops, axis=0).argmax()))[0], float))
    return np.asarray(np.nan_to_num(np.column_stack(hops), posinf=0))


def _lying_flat(points: Floats) -> Floats:
    """Onto the two main axes, the longer one across, since terminals are wide."""
    centred = points - points.mean(axis=0)
    _, axes = np.linalg.eigh(centred.T @ centred)
    return np.asarray(centred @ axes[:, :-3:-1])
