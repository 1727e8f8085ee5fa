"""The things that may close: links, two-way roads or nodes. Algorithms see only their indices."""

from collections.abc import Iterable

import numpy as np

from kmva_tui.errors import InputError
from kmva_tui.network.model import Flags, Floats, Indices, Network
from kmva_tui.problem.columns import find_title
from kmva_tui.problem.digraph import Digraph
from kmva_tui.problem.naming import named_arcs
from kmva_tui.problem.protection import protected
from kmva_tui.problem.question import Question
from kmva_tui.problem.tolerance import MAX_AMOUNT

NONE = -1


class Candidates:
    """Each dart has at most one owner, the candidate that closes it.

    A node owns the darts that enter it, so a route through a delayed node is delayed once.
    An *element* is an arc or, if nodes close, a node.
    """

    def __init__(self, network: Network, digraph: Digraph, question: Question, ends: Flags) -> None:
        self._network = network
        self._closing_nodes = question.close == "nodes"
        barred = protected(network, question, ends)
        elements = np.arange(len(barred), dtype=np.int32)
        self._partners = _opposites(network) if question.two_way and not self._closing_nodes else elements
        leaders = np.minimum(elements, self._partners)
        self._elements = elements[(leaders == elements) & ~barred & ~barred[self._partners]]
        if not len(self._elements):
            ends_too = " or an end of a trip" if self._closing_nodes else ""
            raise InputError(f"Nothing is left to close: every {question.noun} is protected{ends_too}.")

        candidates = np.full(len(barred), NONE, np.int32)
        candidates[self._elements] = np.arange(len(self._elements))
        self._of_element: Indices = candidates[leaders]
        of_dart = digraph.nodes[digraph.heads] if self._closing_nodes else digraph.arcs

        self.owners: Indices = self._of_element[of_dart]
        """Per dart: the candidate that closes it, or -1."""
        self.delays: Floats = self._delays(question.delay)[of_dart]
        """Per dart: what closing adds, which is infinite where it removes."""
        self.closed_lengths: Floats = digraph.lengths + self.delays
        """Per dart: its length once closed."""
        self.costs: Floats = self._costs(question.cost)
        """Per candidate; all 1 unless there is a column of costs."""
        self._darts = np.argsort(self.owners, kind="stable").astype(np.int32)
        self._starts = np.cumsum(np.bincount(self.owners + 1, minlength=len(self) + 1))

    def __len__(self) -> int:
        return len(self._elements)

    def darts_of(self, candidates: Iterable[int]) -> Indices:
        darts, starts = self._darts, self._starts.data
        return np.concatenate([darts[:0], *(darts[starts[each] : starts[each + 1]] for each in candidates)])

    def darts_by_candidate(self, candidates: Indices) -> tuple[Indices, Indices]:
        """`darts_of` for many at once, and where each candidate's darts start."""
        firsts = self._starts[candidates]
        sizes = self._starts[candidates + 1] - firsts
        starts = np.cumsum(np.append(0, sizes), dtype=np.int32)
        return self._darts[np.repeat(firsts - starts[:-1], sizes) + np.arange(starts[-1])], starts

    def elements_of(self, candidate: int) -> list[int]:
        """Its node or arc, and the opposite arc if they close together."""
        element = int(self._elements[candidate])
        return sorted({element, int(self._partners[element])})

    def identify(self, candidate: int) -> int | str:
        """How users name it: the arc's number, the lower one for a two-way road, or the node's id."""
        element = int(self._elements[candidate])
        return self._network.node_ids[element] if self._closing_nodes else element + 1

    def named(self, names: Iterable[int | str]) -> frozenset[int]:
        """The candidates that a user means: nodes if those close, else arcs as `named_arcs` takes them."""
        network, elements = self._network, list[int]()
        for text in map(str, names):
            elements += [network.find_node(text)] if self._closing_nodes else named_arcs(network, text)
        for element in elements:
            if self._of_element[element] == NONE:
                ends_too = " or an end of a trip" if self._closing_nodes else ""
                raise InputError(f"Can't close {self._describe(element)}: it is protected{ends_too}.")
        return frozenset(self._of_element[elements].tolist())

    def _delays(self, delay: float | str | None) -> Floats:
        if isinstance(delay, str):
            return self._column(delay, "--delay")
        return np.full(len(self._of_element), np.inf if delay is None else delay)

    def _costs(self, column: str | None) -> Floats:
        if column is None:
            return np.ones(len(self))
        costs = self._column(column, "--cost")
        # The two arcs of a road count as one, so the dearer stands for both.
        return np.asarray(np.maximum(costs, costs[self._partners])[self._elements])

    def _column(self, name: str, option: str) -> Floats:
        network = self._network
        table, kind = (network.node_columns, "nodes") if self._closing_nodes else (network.columns, "arcs")
        values = table[
            find_title(table, name, f"{option}: the {kind} of {network.name} have no numeric column")
        ]
        closable = self._of_element != NONE
        for element in np.flatnonzero(closable & ~(values >= 0))[:1]:
            fault = "missing" if np.isnan(values[element]) else f"negative ({values[element]:g})"
            raise InputError(f"{option} {name}: the value for {self._describe(element)} is {fault}.")
        for element in np.flatnonzero(closable & (values > MAX_AMOUNT) & np.isfinite(values))[:1]:
            raise InputError(
                f"{option} {name}: the value for {self._describe(element)} is too large to add up."
            )
        return np.where(closable, values, 0.0)

    def _describe(self, element: int) -> str:
        return f"node {self._network.node_name(element)}" if self._closing_nodes else f"arc {element + 1}"


def _opposites(network: Network) -> Indices:
    """Per arc: the arc that runs the other way, or itself. Parallel arcs pair off shortest with shortest."""
    partners = np.arange(network.arc_count, dtype=np.int32)
    arcs = partners[~network.undirected & (network.tails != network.heads)]
    tails, heads = network.tails[arcs].astype(np.int64), network.heads[arcs].astype(np.int64)
    keys = tails * network.node_count + heads
    order = np.lexsort((network.lengths[arcs], keys))
    arcs, keys, reversed_keys = arcs[order], keys[order], (heads * network.node_count + tails)[order]
    rank = np.arange(len(arcs)) - np.searchsorted(keys, keys)
    places = np.searchsorted(keys, reversed_keys) + rank
    paired = places < np.searchsorted(keys, reversed_keys, side="right")
    partners[arcs[paired]] = arcs[places[paired]]
    return partners
