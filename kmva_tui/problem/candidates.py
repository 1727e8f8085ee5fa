"""The things that may close: links, two-way roads, groups or nodes. Algorithms see only their indices."""

from collections.abc import Collection, Iterable
from copy import copy

import numpy as np

from kmva_tui.errors import AlgorithmError, InputError
from kmva_tui.network.model import Flags, Floats, Indices, Network
from kmva_tui.problem.columns import find_title
from kmva_tui.problem.digraph import Digraph
from kmva_tui.problem.groups import find_groups
from kmva_tui.problem.naming import named_arcs
from kmva_tui.problem.protection import protected
from kmva_tui.problem.question import Question
from kmva_tui.problem.rows import Rows
from kmva_tui.problem.tolerance import MAX_AMOUNT

NONE = -1


class Candidates:
    """A dart's *owners* are the candidates that close it. Only overlapping groups give it several.

    A node owns the darts that enter it, so a route through a delayed node is delayed once.
    An *element* is an arc or, if nodes close, a node. Groups are numbered first.
    """

    def __init__(self, network: Network, digraph: Digraph, question: Question, ends: Flags) -> None:
        self._network = network
        self._closing_nodes = question.close == "nodes"
        barred = protected(network, question, ends)
        elements = np.arange(len(barred), dtype=np.int32)
        partners = _opposites(network) if question.two_way and not self._closing_nodes else elements
        self._closable = ~barred & ~barred[partners]
        if not self._closable.any():
            ends_too = " or an end of a trip" if self._closing_nodes else ""
            noun = "node" if self._closing_nodes else "link"
            raise InputError(f"Nothing is left to close: every {noun} is protected{ends_too}.")
        groups = (
            {} if question.group is None else find_groups(network, question.group, self._closable, partners)
        )
        self._groups = {name: candidate for candidate, name in enumerate(groups)}
        self._group_names = list(groups)
        self.group_count = len(groups)
        self._elements = _memberships(list(groups.values()), self._closable, partners)
        self._of_element = self._elements.inverse(len(elements) + 1)  # the last row, empty, is NO_ARC's
        of_dart = digraph.nodes[digraph.heads] if self._closing_nodes else digraph.arcs
        self._of_dart = self._of_element.select(of_dart % (len(elements) + 1))
        self._darts = self._of_dart.inverse(len(self))

        self.overlap = bool(self._of_dart.sizes.max(initial=0) > 1)
        """Some dart is in several groups."""
        self._owners = np.full(len(of_dart), NONE, np.int32)
        self._owners[self._of_dart.row_of_items] = self._of_dart.items
        self.delays: Floats = self._delays(question.delay)[of_dart]
        """Per dart: what closing adds, which is infinite where it removes."""
        self.closed_lengths: Floats = digraph.lengths + self.delays
        """Per dart: its length once closed."""
        self.costs: Floats = self._costs(question.cost)
        """Per candidate; all 1 unless there is a column of costs."""

    def __len__(self) -> int:
        return len(self._elements)

    def disarmed(self, candidates: Collection[int]) -> "Candidates":
        """With the same numbers, but these own no darts, so closing them does nothing."""
        other, kept = copy(self), np.ones(len(self._darts.items), bool)
        for each in candidates:
            kept[self._darts.starts[each] : self._darts.starts[each + 1]] = False
        other._darts, other._owners = self._darts.keeping(kept), self._owners.copy()
        other._owners[self.darts_of(candidates)] = NONE
        if self.overlap:
            other._of_dart = self._of_dart.keeping(~np.isin(self._of_dart.items, list(candidates)))
        return other

    @property
    def owners(self) -> Indices:
        """Per dart: the candidate that closes it, or -1."""
        if self.overlap:
            raise AlgorithmError(
                "It reads `owners`, but the groups of --group overlap, so a link has no one owner. "
                "Use the algorithm exact."
            )
        return self._owners

    def owners_of(self, darts: Indices) -> tuple[Indices, Indices]:
        """Every owner of each of these darts, in their order; and for each, its dart's place among them."""
        if self.overlap:
            rows = self._of_dart.select(darts)
            return rows.items, rows.row_of_items
        owners = self._owners[darts]
        (places,) = (owners != NONE).nonzero()
        return owners[places], places.astype(np.int32)

    def darts_of(self, candidates: Iterable[int]) -> Indices:
        darts, starts = self._darts.items, self._darts.starts.data
        return np.concatenate([darts[:0], *(darts[starts[each] : starts[each + 1]] for each in candidates)])

    def darts_by_candidate(self, candidates: Indices) -> tuple[Indices, Indices]:
        """`darts_of` for many at once, and where each candidate's darts start."""
        rows = self._darts.select(candidates)
        return rows.items, rows.starts

    def elements_of(self, candidate: int) -> list[int]:
        """Its node or arc, with the arcs that close together with that, in order."""
        return self._elements[candidate]

    def holding(self, element: int) -> list[int]:
        """The candidates that close an arc or a node."""
        return self._of_element[element]

    def group_of(self, candidate: int) -> str | None:
        return self._group_names[candidate] if candidate < self.group_count else None

    def identify(self, candidate: int) -> int | str:
        """How users name it: its group's name, the node's id, or the number of its first arc."""
        element = self._elements[candidate][0]
        return (
            self._network.node_ids[element]
            if self._closing_nodes
            else self.group_of(candidate) or element + 1
        )

    def named(self, names: Iterable[int | str]) -> frozenset[int]:
        """The candidates that a user means: groups, nodes if those close, else arcs as in `named_arcs`."""
        network, found = self._network, set[int]()
        for text in map(str, names):
            if text in self._groups:
                found.add(self._groups[text])
            else:
                elements = [network.find_node(text)] if self._closing_nodes else named_arcs(network, text)
                found.update(map(self._only_owner, elements))
        return frozenset(found)

    def _only_owner(self, element: int) -> int:
        owners = self.holding(element)
        if not owners:
            ends_too = " or an end of a trip" if self._closing_nodes else ""
            raise InputError(f"Can't close {self._describe(element)}: it is protected{ends_too}.")
        if len(owners) > 1:
            groups = " or ".join(repr(self.group_of(each)) for each in owners)
            raise InputError(f"Arc {element + 1} is in several groups. Say which closes: {groups}.")
        return owners[0]

    def _delays(self, delay: float | str | None) -> Floats:
        if isinstance(delay, str):
            return self._column(delay, "--delay")
        return np.full(len(self._closable), np.inf if delay is None else delay)

    def _costs(self, column: str | None) -> Floats:
        if column is None:
            return np.ones(len(self))
        costs = self._column(column, "--cost")
        # Arcs that close together count as one, so the dearest stands for all.
        return np.maximum.reduceat(costs[self._elements.items], self._elements.starts[:-1])

    def _column(self, name: str, option: str) -> Floats:
        network = self._network
        table, kind = (network.node_columns, "nodes") if self._closing_nodes else (network.columns, "arcs")
        values = table[
            find_title(table, name, f"{option}: the {kind} of {network.name} have no numeric column")
        ]
        closable = self._closable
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


def _memberships(groups: list[list[int]], closable: Flags, partners: Indices) -> Rows:
    """Per candidate, its elements: the groups, then every other element with its partner."""
    grouped = np.array([arc for group in groups for arc in group], np.int32)
    alone = closable.copy()
    alone[grouped] = False
    others = np.flatnonzero(alone)
    numbers = len(groups) + np.cumsum(alone & (partners >= np.arange(len(alone)))) - 1
    in_groups = np.repeat(np.arange(len(groups)), np.array([len(group) for group in groups], np.intp))
    rows = np.append(in_groups, numbers[np.minimum(others, partners[others])])
    return Rows.of(rows.astype(np.int32), np.append(grouped, others), int(rows.max()) + 1)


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
