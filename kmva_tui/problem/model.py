"""A question put to a network, checked and turned into arrays."""

import time
from collections.abc import Collection
from copy import copy
from functools import cached_property

import numpy as np

from kmva_tui.errors import InputError
from kmva_tui.network.demand import Demand
from kmva_tui.network.model import Indices, Network
from kmva_tui.network.streets import Streets
from kmva_tui.problem.candidates import Candidates
from kmva_tui.problem.ends import find_ends
from kmva_tui.problem.question import CONNECTORS, COST_WITH_BUDGET, Question
from kmva_tui.problem.series import find_series
from kmva_tui.problem.tolerance import TOLERANCE
from kmva_tui.text import count, number

Closed = frozenset[int]
"""A set of candidates."""


class Problem:
    """Everything that an engine or an algorithm needs to know. Raises InputError if there is no answer."""

    def __init__(self, network: Network, question: Question, demand: Demand | None = None) -> None:
        started = time.perf_counter()
        question.check()
        self.network = network
        self.demand = demand
        ends = find_ends(network, question, demand)
        self.digraph, self.origins, self.notices = ends.digraph, ends.origins, ends.notices
        self.end_names, self.facilities, self.is_backwards = ends.names, ends.facilities, ends.is_backwards
        # A place stays in the question, so that whoever poses it again can say which node it is.
        question = question.model_copy(update=ends.node_ids)
        is_end = np.zeros(network.node_count, bool)
        for origin in self.origins:
            is_end[self.digraph.network_nodes(np.append(origin.destinations, origin.node))] = True
        if CONNECTORS in question.protect and (network.zones is None or not network.zones.any()):
            self.notices.append(f"{network.name} has no zones, so there are no connectors to protect.")
        self.question = question
        self.candidates = Candidates(network, self.digraph, question, is_end)
        self.defended = Closed()
        """The candidates that a defence is trying out. Closing them does nothing."""
        self._undefended: Problem | None = None
        self.preparation_seconds = time.perf_counter() - started

    def __str__(self) -> str:
        return f"{self.network.name} ({self.network.reading}) · {self.question.describe(self.end_names)}"

    @cached_property
    def allowance(self) -> float:
        """The most that a set may cost, where without a budget each closure costs 1."""
        budget = self.question.budget
        return float(self.question.k or 0) if budget is None else budget * (1 + TOLERANCE)

    @cached_property
    def k(self) -> int:
        """The most closures in a set: k, or as many of the cheapest as the budget buys."""
        if self.question.budget is None:
            return self.question.k or 0
        return int(np.searchsorted(np.cumsum(np.sort(self.candidates.costs)), self.allowance, side="right"))

    @cached_property
    def series(self) -> Indices:
        """Per candidate, the first of those that are interchangeable with it in every set."""
        if self._undefended:
            return self._undefended.series
        return find_series(
            self.digraph, self.candidates, self.origins, of_nodes=self.question.close == "nodes"
        )

    @cached_property
    def streets(self) -> Streets:
        return Streets(self.network)

    @property
    def undefended(self) -> "Problem":
        return self._undefended or self

    def defending(self, candidates: Closed) -> "Problem":
        """The attacker's problem."""
        other = copy(self)
        other.defended, other._undefended = candidates, self.undefended
        other.candidates = self.undefended.candidates.disarmed(candidates)
        return other

    def end_name(self, node: int) -> str:
        """Of a node of the digraph."""
        area = self.digraph.gates.get(node)
        return area.name if area else self.network.node_name(self.digraph.nodes[node])

    def cost(self, closed: Collection[int]) -> float:
        return float(self.candidates.costs[sorted(closed)].sum())

    def affords(self, closed: Collection[int]) -> bool:
        return (len(closed) if self.question.budget is None else self.cost(closed)) <= self.allowance

    def check_limit(self) -> None:
        """Evaluating and ranking need no k or budget; a search does."""
        question, available = self.question, len(self.candidates)
        if question.cost is not None and question.budget is None:
            raise InputError(COST_WITH_BUDGET)
        if question.k is None and question.budget is None:
            raise InputError(f"Say how many {question.noun}s may close with -k, or give --cost and --budget.")
        if self.k > available:
            closable = count(available, question.noun)
            raise InputError(f"k must be from 1 to {available}, not {self.k}: {closable} can be closed.")
        if self.k == 0:
            cheapest = number(self.candidates.costs.min())
            raise InputError(f"Nothing can be closed within the budget: the cheapest costs {cheapest}.")
