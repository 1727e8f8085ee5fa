"""What a network holds and how it was read, for `kmva info`."""

import shlex
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, ConfigDict

from kmva_tui.network.model import Flags, Indices, Network
from kmva_tui.text import count, number, one_line

_SAMPLE_SIZE = 5


class Summary(BaseModel):
    """Nodes are given by their ids, as --source and --target take them."""

    model_config = ConfigDict(frozen=True)

    name: str
    format: str
    weight: str
    direction: str
    nodes: int
    arcs: int
    parallel_arcs: int
    """Arcs that lead where an earlier one does."""
    loops: int
    unusable_arcs: int
    zones: int
    components: int
    """Parts that no usable arc joins, whatever its direction."""
    largest_component: int
    shortest_arc: float | None
    longest_arc: float | None
    columns: tuple[str, ...]
    """The numeric ones, which can serve as lengths, delays or costs."""
    coordinates: str | None
    sample_nodes: tuple[str, ...]
    source: str | None
    target: str | None
    suggested_source: str | None
    suggested_target: str | None
    details: dict[str, str]
    notices: tuple[str, ...]

    def rows(self) -> list[tuple[str, str]]:
        """Headings and plain text, without the notices and without what doesn't apply."""
        largest = f", the largest with {count(self.largest_component, 'node')}" if self.components > 1 else ""
        rows = [
            ("Network", self.name),
            ("Format", self.format),
            *((name.capitalize(), detail) for name, detail in self.details.items()),
            ("Lengths", self.weight + self._length_range()),
            ("Direction", self.direction),
            ("Nodes", f"{self.nodes:,}"),
            ("Zones", f"{self.zones:,}, which routes don't pass through" if self.zones else ""),
            ("Arcs", f"{self.arcs:,}"),
            ("Parallel arcs", f"{self.parallel_arcs:,}"),
            ("Loops", f"{self.loops:,}"),
            ("Unusable arcs", f"{self.unusable_arcs:,}, which no route takes" if self.unusable_arcs else ""),
            ("Components", f"{self.components:,}{largest}"),
            ("Numeric columns", ", ".join(self.columns)),
            ("Coordinates", self.coordinates or ""),
            ("Sample nodes", ", ".join(self.sample_nodes)),
            ("Source", self.source or ""),
            ("Target", self.target or ""),
            ("Far-apart ends", self._suggestion()),
        ]
        return [(heading, one_line(text)) for heading, text in rows if text]

    def _length_range(self) -> str:
        if self.shortest_arc is None or self.longest_arc is None or self.weight == "hops":
            return ""
        return f", from {number(self.shortest_arc)} to {number(self.longest_arc)}"

    def _suggestion(self) -> str:
        if self.suggested_source is None or self.suggested_target is None:
            return ""
        return f"--source {shlex.quote(self.suggested_source)} --target {shlex.quote(self.suggested_target)}"


def summarise(network: Network) -> Summary:
    usable = np.isfinite(network.lengths)
    lengths = network.lengths[usable]
    sizes = np.bincount(_graph(network, *_steps(network, usable)).connected_components("weak").membership)
    suggested = far_apart_ends(network) or (None, None)

    def id_of(node: int | None) -> str | None:
        return None if node is None else network.node_ids[node]

    return Summary(
        name=network.name,
        **network.reading.model_dump(),
        nodes=network.node_count,
        arcs=network.arc_count,
        parallel_arcs=_parallel_arcs(network),
        loops=int((network.tails == network.heads).sum()),
        unusable_arcs=network.arc_count - len(lengths),
        zones=0 if network.zones is None else int(network.zones.sum()),
        components=len(sizes),
        largest_component=int(sizes.max(initial=0)),
        shortest_arc=float(lengths.min()) if len(lengths) else None,
        longest_arc=float(lengths.max()) if len(lengths) else None,
        columns=tuple(network.columns),
        coordinates=_coordinates(network),
        sample_nodes=tuple(map(network.node_name, range(min(_SAMPLE_SIZE, network.node_count)))),
        source=id_of(network.source),
        target=id_of(network.target),
        suggested_source=id_of(suggested[0]),
        suggested_target=id_of(suggested[1]),
    )


def far_apart_ends(network: Network) -> tuple[int, int] | None:
    """Two nodes with a route of many arcs between them; None if no arc leads anywhere."""
    tails, heads = _steps(network, np.isfinite(network.lengths) & (network.tails != network.heads))
    if not len(tails):
        return None
    through = np.ones(network.node_count, np.bool_) if network.zones is None else ~network.zones
    inner = through[tails] & through[heads]
    if not inner.any():
        return int(tails[0]), int(heads[0])
    tails, heads = tails[inner], heads[inner]
    graph = _graph(network, tails, heads)
    component = np.array(graph.connected_components("strong").membership)
    start = int(tails[np.bincount(component)[component[tails]].argmax()])
    # An end with one way in or out makes a dull question: closing that arc always wins.
    source = _last_reached(graph.bfs(start, "in")[0], np.bincount(tails, minlength=len(through)))
    return source, _last_reached(graph.bfs(source, "out")[0][1:], np.bincount(heads, minlength=len(through)))


def _last_reached(order: list[int], degrees: NDArray[np.intp]) -> int:
    """The last of the far half that has three arcs or, failing that, the most."""
    far = np.array(order[len(order) // 2 :][::-1])
    return int(far[degrees[far].clip(max=3).argmax()])


def _steps(network: Network, chosen: Flags) -> tuple[Indices, Indices]:
    """The chosen arcs, and the undirected among them once more in reverse."""
    back = chosen & network.undirected
    tails, heads = network.tails, network.heads
    return np.concatenate([tails[chosen], heads[back]]), np.concatenate([heads[chosen], tails[back]])


def _graph(network: Network, tails: Indices, heads: Indices) -> Any:
    import igraph  # Slow to import, and a stored summary needs none of it.

    return igraph.Graph(network.node_count, np.column_stack([tails, heads]), directed=True)


def _parallel_arcs(network: Network) -> int:
    flip = network.undirected & (network.tails > network.heads)
    tails, heads = np.where(flip, network.heads, network.tails), np.where(flip, network.tails, network.heads)
    pairs = np.sort(tails.astype(np.int64) * network.node_count + heads)
    return int((pairs[1:] == pairs[:-1]).sum())


def _coordinates(network: Network) -> str | None:
    if network.coordinates is None:
        return None
    kind = "longitude and latitude" if network.geographic else "x and y"
    kind += f" in {network.projection}" if 0 < len(network.projection) < 40 else ""
    missing = int(np.isnan(network.coordinates).any(axis=1).sum())
    return f"{kind}, missing for {count(missing, 'node')}" if missing else kind
