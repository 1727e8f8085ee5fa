"""A trip table where no closure adds an infinite amount: they delay, or detours have a maximum."""

import numpy as np
from numpy.typing import NDArray

from kmva_tui import TOLERANCE, Search

Floats = NDArray[np.float64]

MIXING_ROUNDS = 12


class Routings:
    """Ways to route every trip. Travellers could keep to one whatever closes, so each bounds every set:

    distance(set) <= base + the sum of the set's exposures. Candidates get columns as they first appear.
    """

    def __init__(self, search: Search) -> None:
        self._search = search
        self._columns: dict[int, int] = {}
        self._table = np.zeros((16, 16))
        self.bases = np.empty(0)
        self.candidates: list[int] = []
        self.costs = np.empty(0)

    @property
    def exposures(self) -> Floats:
        return self._table[: len(self.bases), : len(self.candidates)]

    def add(self, closed: list[int]) -> None:
        """Evaluate a set of columns, and add the routing that it leaves."""
        search, members = self._search, [self.candidates[column] for column in closed]
        search.evaluate(members)
        base, exposure = search.exposure(members)
        columns = [self._columns.setdefault(candidate, len(self._columns)) for candidate in exposure]
        self.candidates = list(self._columns)
        self.costs = search.problem.candidates.costs[self.candidates]
        self.bases = np.append(self.bases, base)
        for axis, needed in enumerate((len(self.bases), len(self.candidates))):
            while self._table.shape[axis] < needed:
                self._table = np.concatenate([self._table, np.zeros_like(self._table)], axis)
        self._table[len(self.bases) - 1, columns] = list(exposure.values())


class DelayProof:
    """Touching a route no longer rules it out: a set has to delay every known routing past the limit."""

    def __init__(self, search: Search) -> None:
        self._search = search
        self._routings = Routings(search)
        self._cheapest = float(search.problem.candidates.costs.min())

    def run(self) -> None:
        self._search.report(phase="proving")
        self._routings.add([])
        self._explore([], [], self._search.problem.allowance)
        self._search.prove(all_sets=True)

    def _explore(self, closed: list[int], spared: list[int], left: float) -> None:
        """Each round closes one column in a branch of its own, and then spares it."""
        search, spared = self._search, list(spared)
        if self._distances(closed).min() > self._limit():
            self._routings.add(closed)
        while left >= self._cheapest:
            search.checkpoint()
            distances = self._distances(closed)
            # If this set already ties, one that holds it matters only by doing better.
            limit = self._limit() if distances.min() <= self._limit() else best_limit(search)
            column, bound = self._choose(distances, limit, [*closed, *spared], left)
            if not closed:
                search.bound(max(bound - search.baseline, search.best))
            if column is None:
                return
            self._explore([*closed, column], spared, left - self._routings.costs[column])
            spared.append(column)

    def _limit(self) -> float:
        return tie_limit(self._search) if self._search.wants_ties else best_limit(self._search)

    def _distances(self, closed: list[int]) -> Floats:
        return np.asarray(self._routings.bases + self._routings.exposures[:, closed].sum(axis=1))

    def _choose(
        self, distances: Floats, limit: float, barred: list[int], left: float
    ) -> tuple[int | None, float]:
        """The column to branch on, if any set here can pass the limit, and a bound on all of them."""
        short = distances <= max(limit, distances.min())
        is_open = self._routings.costs <= left
        is_open[barred] = False
        columns = np.flatnonzero(is_open)
        if not len(columns):
            return None, limit
        distances, exposures = distances[short], self._routings.exposures[short][:, columns]
        if left < 2 * self._cheapest:  # the last closure has to lift every routing by itself
            reach = (distances[:, None] + exposures).min(axis=0)
            return int(columns[reach.argmax()]) if reach.max() > limit else None, float(reach.max())
        costs = self._routings.costs[columns]
        reach = distances + (_best_buy(exposures, costs, left) * exposures).sum(axis=1)
        tightest = int(reach.argmin())
        bound = float(reach[tightest])
        if bound > limit:
            bound = min(bound, _mixed_bound(distances, exposures, costs, left, tightest))
        if bound <= limit or not exposures[tightest].any():
            return None, bound
        return int(columns[np.lexsort((exposures.sum(axis=0), exposures[tightest] > 0))[-1]]), bound


def best_limit(search: Search) -> float:
    """A set must leave more than this distance to beat the best so far."""
    return (search.baseline + search.best) * (1 + TOLERANCE)


def tie_limit(search: Search) -> float:
    """A set must leave more than this distance to tie with the best so far."""
    return (search.baseline + search.best) / (1 + TOLERANCE)


def _best_buy(exposures: Floats, costs: Floats, left: float) -> Floats:
    """Per row, the share of each column that adds most if parts could be bought. No whole set adds more."""
    free = costs == 0
    prices = np.where(free, 1.0, costs)
    order = np.argsort(-exposures / prices, axis=1, kind="stable")
    spent_before = np.cumsum(costs[order], axis=1) - costs[order]
    shares = np.empty_like(exposures)
    np.put_along_axis(shares, order, np.clip((left - spent_before) / prices[order], 0, 1), axis=1)
    return np.where(free, 1.0, shares)


def _mixed_bound(distances: Floats, exposures: Floats, costs: Floats, left: float, first: int) -> float:
    """A mean of routings bounds every set as each does, and spreads the exposure so that less can be bought.

    Each round adds the routing that does best against the mean of the purchases so far.
    """
    chosen, bought, bound = [first], np.zeros(len(costs)), np.inf
    for _ in range(min(MIXING_ROUNDS, len(distances))):
        mixed = exposures[chosen].mean(axis=0, keepdims=True)
        (shares,) = _best_buy(mixed, costs, left)
        bound = min(bound, distances[chosen].mean() + (mixed[0] * shares).sum())
        bought += shares
        chosen.append(int((distances + (exposures * bought).sum(axis=1) / len(chosen)).argmin()))
    return float(bound)
