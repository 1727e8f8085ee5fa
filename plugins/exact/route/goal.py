"""The distance that a set must reach to be of interest."""

import math
from collections.abc import Collection, Sequence

import numpy as np

from kmva_tui import TOLERANCE, Search, Struct

from ..arrays import Indices
from ..ceiling import longest_routing

# An increase this near a whole step may be that step, rounded.
EDGE = 1e-3


class Goal(Struct):
    """Never changed, since lanes at work read it."""

    to_tie: float
    to_beat: float
    """The goal of a set that holds one of the ties."""
    tie_count: int
    tie_starts: Indices
    tie_members: Indices

    def __init__(self, to_tie: float, to_beat: float, ties: Sequence[Collection[int]] = ()) -> None:
        self.to_tie, self.to_beat = to_tie, to_beat
        self.tie_count, self.tie_starts = len(ties), np.cumsum([0, *map(len, ties)], dtype=np.int32)
        self.tie_members = np.array([member for tie in ties for member in tie], np.int32)

    def __deepcopy__(self, memo: object) -> "Goal":
        return self


class Goals:
    """Passes on what lanes find and rule out, and makes goals that look for the rest.

    A lane and the search may round a distance differently. A set on the very edge of the tolerance would then
    be found for ever, so whatever the search doesn't take is ruled out here.
    """

    def __init__(self, search: Search, step: float) -> None:
        self._search, self._step = search, step
        self._passed = self._last_tied = 0.0
        max_detour = search.problem.question.max_detour
        self._ceiling = self.bound = math.inf if max_detour is None else max_detour
        """No increase is higher."""
        self._near_ties: list[tuple[float, frozenset[int]]] = []

    @property
    def is_at_ceiling(self) -> bool:
        """The best cuts the route or reaches the maximum detour. Lanes know no maximum: all above it tie."""
        search = self._search
        return (search.baseline + search.best) * (1 + TOLERANCE) >= search.baseline + self._ceiling

    @property
    def are_all_met(self) -> bool:
        return self.is_at_ceiling and not self._search.wants_distinct

    def better(self, increase: float = 0.0) -> Goal:
        """For sets that beat the best, with at least this increase."""
        distance = max(self._to_beat(), self._search.baseline + increase)
        return Goal(distance, distance)

    def tied(self) -> Goal:
        """For those that beat the best or, while more are wanted, tie with it."""
        search = self._search
        # Following stretches takes searches, and most bests are beaten before anything ties with them.
        has_tie = search.wants_distinct and self._last_tied == search.best
        known = search.follow_stretches() if has_tie else [search.best_set]
        if not search.wants_distinct:
            return self.better()
        to_tie = self._to_tie()
        near = [closed for distance, closed in self._near_ties if distance >= to_tie]
        return Goal(to_tie, self._to_beat(), known + near)

    def take(self, closed: frozenset[int], distance: float) -> None:
        search, before = self._search, self._search.best
        if distance < self._to_tie():  # another lane has done better meanwhile
            return
        search.evaluate(closed)
        if self._to_beat() <= distance < math.inf:
            self._passed = distance
        elif search.best == before and search.wants_distinct:
            self._last_tied = before
            self._near_ties += (
                [] if any(map(closed.issuperset, search.follow_stretches())) else [(distance, closed)]
            )

    def rule_out(self, increase: float) -> None:
        """No set has a higher increase. Where increases come in whole steps, that rounds down."""
        search, step = self._search, self._step
        if step and (search.baseline + increase) * TOLERANCE < step * EDGE / 1000:
            increase = step * math.floor(increase / step + EDGE)
        self.bound = min(self.bound, max(increase, search.best))
        search.bound(self.bound)

    def _to_beat(self) -> float:
        if self.is_at_ceiling:
            return math.inf
        best = self._search.baseline + self._search.best
        return math.nextafter(max(best * (1 + TOLERANCE), self._passed), math.inf)

    def _to_tie(self) -> float:
        search = self._search
        if search.best == math.inf:  # only a cut leaves more than any route's length
            return 2 * longest_routing(search.problem.undefended) or 1.0
        return (search.baseline + search.best) / (1 + TOLERANCE)
