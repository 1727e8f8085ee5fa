"""Places for a network that has none."""

import igraph
import numpy as np

from kmva_tui.network.model import Flags, Floats, Indices, Network

# A layout of more links than this is a blot at a terminal's resolution.
MAX_LAID_OUT_LINKS, MAX_NEIGHBOURS = 250, 12
MAX_KAMADA_KAWAI_NODES = 800


def lay_out(network: Network, focus: Flags, routes: Indices) -> tuple[Floats, Indices]:
    """The nodes' places and the arcs between them: all of a small network, else those around the focus."""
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
    graph = igraph.Graph(n=int(shown.sum()), edges=np.column_stack([index[tails[arcs]], index[heads[arcs]]]))
    # Other links are longer, so that they don't pull the routes into a knot.
    lengths = np.where(np.isin(arcs, routes) | whole, 1.0, 2.5)
    places = np.full((network.node_count, 2), np.nan)
    if shown.any():
        places[shown] = _lying_flat(_layout(graph, lengths.tolist()))
    return places, arcs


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
