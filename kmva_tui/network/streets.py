"""Places in words, where streets have names; and back from such words to a node."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import groupby, islice

import numpy as np
from numpy.typing import NDArray

from kmva_tui.errors import InputError, did_you_mean
from kmva_tui.network.landmarks import NEAR_METRES, find_landmark
from kmva_tui.network.model import LIST_MARK, Indices, Landmark, Network
from kmva_tui.text import folded

AND = " & "
NEARBY_NODES = 60
LEAST_UNNAMED_SHARE = 0.04
_POSITION = re.compile(r"-?\d\d?\.\d+, ?-?\d+\.\d+")
_NO_WORD = re.compile(r"[-+\d.,e_ ()]*")


class Streets:
    def __init__(self, network: Network) -> None:
        self._network = network

    @cached_property
    def names(self) -> Sequence[str]:
        """Per arc: its name, or else its road number. Empty if no arc has either."""
        names, refs = self._network.arc_names, self._network.text_columns.get("ref")
        found = (
            [name or ref for name, ref in zip(names, refs, strict=True)] if names and refs else names or refs
        )
        if not found or all(map(_NO_WORD.fullmatch, found)):
            return ()
        return ["" if name.lower() == "fixme" else name for name in found]

    def road(self, arcs: Sequence[int], start: int, end: int) -> str | None:
        """Such as "2nd Avenue, from East 57th Street to East 56th Street"."""
        if not self.names:
            return None
        own = list(dict.fromkeys(self.names[arc] for arc in arcs if self.names[arc]))
        apart = {part for name in own for part in name.split(LIST_MARK)}
        first, last = self._landmark(start, apart), self._landmark(end, apart)
        title = " and ".join(own) if len(own) < 3 else f"{own[0]} to {own[-1]}"
        if first.removeprefix("near ") == last.removeprefix("near "):
            where = (
                first if first.startswith("near ") and first == last else f"at {first.removeprefix('near ')}"
            )
        else:
            where = f"from {first} to {last}"
        return f"{title or self._unnamed(arcs[0]).capitalize()}, {where}"

    def legs(self, arcs: Sequence[int], lengths: Sequence[float]) -> list[tuple[str, float]]:
        """A route as its streets in order, each with its length."""
        steps = zip(arcs, lengths, strict=True) if self.names else ()
        legs, least = list[tuple[str, float]](), LEAST_UNNAMED_SHARE * sum(lengths)
        for name, run in groupby(steps, key=lambda step: self.names[step[0]]):
            its_arcs, its_lengths = zip(*run, strict=True)
            length = sum(its_lengths)
            if legs and (name == legs[-1][0] or (not name and length < least)):  # such as a roundabout
                legs[-1] = legs[-1][0], legs[-1][1] + length
            else:
                legs.append((name or self._unnamed(its_arcs[0]), length))
        return legs

    def place(self, node: int) -> str:
        """Its label, or the streets that meet there; failing those, its id."""
        if self._label(node) or not self.names:
            return self._network.node_name(node)
        if len(streets := self._streets_at(node)) > 1:
            return AND.join(streets[:2])
        return ", ".join([*streets, self._landmark(node, set(streets))])

    def address(self, end: int | Landmark) -> str:
        """The most readable text that finds it again."""
        if isinstance(end, Landmark):
            readable, sure = [end.name], end.position
        else:
            readable, sure = (
                [self._label(end), AND.join(self._streets_at(end)[:2])],
                self._network.node_ids[end],
            )
        for text in filter(None, readable):
            with suppress(InputError):
                if self.find(text) == end:
                    return text
        return sure

    def find(self, text: str) -> int | Landmark:
        """A node by id or label, the junction of `A & B`, the middle of a street, or a landmark."""
        try:
            return self._network.find_node(text)
        except InputError as error:
            if folded(text) in self._arcs_by_name:
                return self._middle(text)
            first, _, second = text.partition("&")
            if folded(first) in self._arcs_by_name and folded(second) in self._arcs_by_name:
                return self._junction(first.strip(), second.strip())
            labelled = [node for node, label in self._folded_labels if label == folded(text)]
            if len(labelled) == 1:
                return labelled[0]
            if landmark := find_landmark(self._network, text):
                return landmark
            unknown = (second if folded(first) in self._arcs_by_name else first).strip()
            if "labelled" not in str(error) and (hint := self._hint(unknown)):
                raise InputError(f"{self._network.name} has no node or street {unknown!r}.{hint}") from None
            raise

    def _hint(self, text: str) -> str:
        network = self._network
        if _POSITION.fullmatch(text) and network.frame.is_on_earth:
            return f" For a latitude and longitude, write @{text}."
        if not self.names:
            return ""
        labels = (self._label(node) for node, _ in self._folded_labels)
        known = {*self.names, *labels, *(each.name for each in network.landmarks)} - {""}
        return did_you_mean(text, sorted(known)) or " Give a street, 'A & B' or @LAT,LON." * (
            not text.isdecimal()
        )

    def search(self, text: str, most: int) -> list[tuple[str, int]]:
        """The labelled nodes that have all these words, and then the junctions along such streets."""
        words = folded(text.replace("&", " ")).split()
        return list(islice(self._matches(words), most)) if words else []

    def _matches(self, words: list[str]) -> Iterator[tuple[str, int]]:
        seen = set[int]()
        for node, label in self._folded_labels:
            if all(word in label for word in words):
                seen.add(node)
                yield self._network.node_name(node), node
        streets = [name for name in self._arcs_by_name if words[0] in name]
        for name in sorted(streets, key=lambda name: (-sum(word in name for word in words), name)):
            nodes = self._nodes_of(self._arcs_by_name[name]).tolist()
            for node in [node for node in nodes if len(self._streets_at(node)) > 1] or nodes[:1]:
                meeting = sorted(self._streets_at(node), key=lambda street: folded(street) != name)
                if node not in seen and all(word in folded(" ".join(meeting)) for word in words):
                    seen.add(node)
                    yield AND.join(meeting), node

    def _junction(self, one: str, other: str) -> int:
        along_one, along_other = (self._nodes_of(self._arcs_by_name[folded(name)]) for name in (one, other))
        nodes = np.intersect1d(along_one, along_other)
        if not len(nodes):
            raise InputError(f"{one} and {other} don't meet in {self._network.name}.")
        if len(nodes) > 1 and len(self._close_pairs(nodes)) < math.comb(len(nodes), 2):
            ids = ", ".join(self._network.node_ids[node] for node in nodes[:10])
            raise InputError(f"{one} and {other} meet in several places. Give one of their ids: {ids}.")
        return int(nodes[0])

    def _middle(self, name: str) -> int:
        """Several streets may share the name, and then it would be a guess."""
        import igraph

        arcs = self._arcs_by_name[folded(name)]
        nodes, ends = np.unique([self._network.tails[arcs], self._network.heads[arcs]], return_inverse=True)
        graph = igraph.Graph(n=len(nodes), edges=ends.reshape(2, -1).T.tolist())
        if not graph.is_connected():  # as where a square or a roundabout has another name
            graph.add_edges(self._close_pairs(nodes))
        parts = graph.connected_components()
        if 2 * max(parts.sizes()) <= len(nodes):
            raise InputError(
                f"{name} is in {len(parts)} separate pieces. Name a junction, as in '{name} & …'."
            )
        largest = max(parts, key=len)
        return int(nodes[largest[int(np.argmin(graph.eccentricity(largest)))]])

    def _close_pairs(self, nodes: Indices) -> list[list[int]]:
        """By their places in the list."""
        network = self._network
        if network.coordinates is None or not network.frame.is_on_earth:
            return []
        from scipy.spatial import KDTree

        points = network.coordinates[nodes]
        placed = np.flatnonzero(np.isfinite(points.sum(axis=1)))
        tree = KDTree(points[placed] * network.frame.metres_per_unit(network.coordinates))
        return list(placed[tree.query_pairs(NEAR_METRES, output_type="ndarray")].tolist())

    def _landmark(self, node: int, apart_from: set[str]) -> str:
        """What to call a node on these streets: its label, a street that crosses there, or the nearest."""
        reached = [node]
        for each in reached:
            crossing = (name for name in self._streets_at(each) if name not in apart_from)
            if name := self._label(each) or next(crossing, ""):
                return name if each == node else f"near {name}"
            if len(reached) < NEARBY_NODES:
                reached += [
                    other for other in self._nodes_of(self._arcs_at(each)).tolist() if other not in reached
                ]
        return f"node {self._network.node_ids[node]}"

    def _label(self, node: int) -> str:
        """A number or a position says nothing to a reader."""
        labels = (
            self._network.node_labels[node] if self._network.node_labels else "",
            self._network.node_ids[node],
        )
        return next((text for text in labels if not _NO_WORD.fullmatch(text)), "")

    def _unnamed(self, arc: int) -> str:
        kinds = self._network.text_columns.get("highway")
        kind = kinds[arc].replace("_", " ") if kinds and kinds[arc].isidentifier() else "link"
        return f"unnamed {kind}" + " road" * (
            kind not in ("link", "ferry")
            and not kind.endswith(("link", "way", "path", "street", "road", "steps"))
        )

    def _streets_at(self, node: int) -> list[str]:
        names = (self.names[arc] for arc in self._arcs_at(node).tolist()) if self.names else ()
        return list(dict.fromkeys(part for name in names if name for part in name.split(LIST_MARK)))

    def _arcs_at(self, node: int) -> Indices:
        order, nodes = self._incidence
        return np.sort(order[np.searchsorted(nodes, node) : np.searchsorted(nodes, node, "right")])

    def _nodes_of(self, arcs: Sequence[int] | Indices) -> Indices:
        return np.unique([self._network.tails[arcs], self._network.heads[arcs]])

    @cached_property
    def _incidence(self) -> tuple[Indices, NDArray[np.int64]]:
        ends = np.append(self._network.tails, self._network.heads).astype(np.int64)
        order = np.argsort(ends, kind="stable")
        return (order % self._network.arc_count).astype(np.int32), ends[order]

    @cached_property
    def _arcs_by_name(self) -> dict[str, list[int]]:
        by_cell, found = dict[str, list[int]](), dict[str, list[int]]()
        for arc, name in enumerate(self.names):
            by_cell.setdefault(name, []).append(arc)
        for cell, arcs in by_cell.items():
            for name in filter(None, map(folded, cell.split(LIST_MARK))):
                found.setdefault(name, []).extend(arcs)
        return found

    @cached_property
    def _folded_labels(self) -> list[tuple[int, str]]:
        return [
            (node, folded(label)) for node in range(self._network.node_count) if (label := self._label(node))
        ]
