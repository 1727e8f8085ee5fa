"""The streets under an answer, on a plane and main roads first, so that a crowded map can drop the rest."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import igraph
import numpy as np

from kmva_tui.network.model import Floats, Indices, Network
from kmva_tui.network.shapes import Points
from kmva_tui.report.maps.features import Feature
from kmva_tui.report.maps.geometry import Geometry
from kmva_tui.report.maps.layout import lay_out

# Main roads are those that most routes from a sample of nodes take.
SAMPLED_ARCS, LEAST_SAMPLES, MOST_SAMPLES = 1.5e6, 4, 200
MOST_OF_ROUTE = 0.6
"""If the change spans more of the routes than this, the map opens on all of them."""
LEAST_SHOWN_CHANGE = 0.2
"""Of the largest change in trips, for the map to open on it."""

Box = Floats
"""The lowest x and y, and the highest."""


@dataclass(frozen=True, eq=False)
class BaseMap:
    geometry: Geometry
    arcs: Indices
    is_laid_out: bool = False
    """The network has no coordinates, so the map isn't to scale."""
    metres_per_unit: float | None = None

    def box(self, features: Sequence[Feature] = ()) -> Box:
        """Around these or, failing them, around everything."""
        points = np.vstack([np.empty((0, 2)), *map(self.geometry.points, features)])
        if not len(points):
            points = self.geometry.lines(self.arcs).points
            points = points[np.isfinite(points).all(axis=1)]
        return np.array([points.min(axis=0), points.max(axis=0)]) if len(points) else np.zeros((2, 2))

    def opening_box(self, features: Sequence[Feature], most_of_route: float = MOST_OF_ROUTE) -> Box:
        """Around what changed, with a few blocks to spare."""
        routes = [set(each.arcs) for each in features if each.kind.startswith("route")]
        changed = [Feature("route after", sorted(routes[0] ^ routes[-1]))] if routes else []
        changed += [
            each
            for each in features
            if not each.kind.startswith(("route", "end", "protected"))
            and (each.size >= LEAST_SHOWN_CHANGE or each.kind == "harm")
        ]
        has_changes = any(len(self.geometry.points(each)) for each in changed)
        around_all, around_changes = self.box(features), self.box(changed)
        is_most = np.ptp(around_changes, axis=0).max() > most_of_route * np.ptp(around_all, axis=0).max()
        opens_on_all = not has_changes or self.is_laid_out or len(routes) == 1 or (routes and is_most)
        low, high = around_all if opens_on_all else around_changes
        tips = self.geometry.lines(self.arcs[:: len(self.arcs) // 1000 + 1]).tips
        block = np.median(np.nan_to_num(np.hypot(*(tips[1] - tips[0]).T))) if len(self.arcs) else 0.0
        spare = np.maximum(min(4 * block, np.ptp(self.box(), axis=0).max()) - (high - low).max(), 0) / 2
        return np.array([low - spare, high + spare])

    def thinned(self, most_points: int, box: Box) -> Indices:
        """As many arcs as fit, in the same order. Those in and around the box are kept before the others."""
        sizes = self.geometry.shapes.sizes[self.arcs]
        if sizes.sum() <= most_points:
            return self.arcs
        starts = self.geometry.shapes.points[self.geometry.shapes.starts[self.arcs]]
        is_near = (np.abs(starts - box.mean(axis=0)) <= np.ptp(box, axis=0).max()).all(axis=1)
        order = np.argsort(np.arange(len(sizes)) * np.where(is_near, 0.02, 1), kind="stable")
        return self.arcs[np.sort(order[np.cumsum(sizes[order]) <= most_points])]


def base_map(network: Network, features: Sequence[Feature] = ()) -> BaseMap:
    arcs = np.array([arc for each in features for arc in each.arcs], np.int32)
    focus = np.zeros(network.node_count, bool)
    focus[network.tails[arcs]] = focus[network.heads[arcs]] = True
    focus[[each.node for each in features if each.node is not None]] = True
    if network.coordinates is not None:
        placed = np.isfinite(network.coordinates.sum(axis=1))
        if (placed[focus] if focus.any() else placed).mean() >= 0.5:
            return _by_coordinates(network)
    places, shown = lay_out(network, focus, arcs)
    return BaseMap(Geometry.straight(network, places), shown, is_laid_out=True)


@lru_cache(maxsize=1)
def _by_coordinates(network: Network) -> BaseMap:
    assert network.coordinates is not None
    middle = np.nanmedian(network.coordinates, axis=0)
    scale = network.frame.metres_per_unit(network.coordinates) if network.frame.is_on_earth else np.ones(2)
    geometry = Geometry.of(network, _with_gaps_filled(network, network.coordinates))
    geometry = geometry.moved(lambda points: (points - middle) * scale)
    arcs = _main_roads_first(network, _drawn_once(network, geometry))
    return BaseMap(geometry, arcs, metres_per_unit=1.0 if network.frame.is_on_earth else None)


def _with_gaps_filled(network: Network, given: Points) -> Points:
    """Junctions without coordinates are common in telecom maps. Each goes between its neighbours."""
    places, placed = given.copy(), np.isfinite(given.sum(axis=1))
    sums, counts = np.zeros_like(places), np.zeros(len(places))
    for here, there in (network.tails, network.heads), (network.heads, network.tails):
        helpful = ~placed[here] & placed[there]
        np.add.at(sums, here[helpful], places[there[helpful]])
        np.add.at(counts, here[helpful], 1)
    places[counts > 0] = sums[counts > 0] / counts[counts > 0, None]
    return places


def _drawn_once(network: Network, geometry: Geometry) -> Indices:
    """The usable arcs, but only one of two that lie on top of each other."""
    shapes = geometry.shapes
    sums = np.add.reduceat(shapes.points.sum(axis=1), shapes.starts[:-1])
    arcs = np.flatnonzero(np.isfinite(network.lengths + sums))
    keys = np.array(
        [sums.round(3), np.minimum(network.tails, network.heads), np.maximum(network.tails, network.heads)]
    )[:, arcs]
    order = np.lexsort(keys)
    is_first = np.append(True, np.diff(keys[:, order]).any(axis=0))[: len(arcs)]
    return np.sort(arcs[order[is_first]]).astype(np.int32)


def _main_roads_first(network: Network, arcs: Indices) -> Indices:
    if not len(arcs):
        return arcs
    tails, heads, lengths = network.tails[arcs], network.heads[arcs], network.lengths[arcs]
    graph = igraph.Graph(n=network.node_count, edges=zip(tails.tolist(), heads.tolist(), strict=True))
    samples = int(np.clip(SAMPLED_ARCS / len(arcs), LEAST_SAMPLES, MOST_SAMPLES))
    sources = np.unique(np.random.default_rng(0).choice(tails, samples)).tolist()
    weights = lengths / (lengths.max() or 1) + 1e-6  # igraph takes none that is zero
    traffic = graph.edge_betweenness(weights=weights.tolist(), sources=sources)
    return arcs[np.argsort(-np.array(traffic), kind="stable")]
