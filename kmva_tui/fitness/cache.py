"""Routes already found, so that most sets need no search."""

from collections import OrderedDict
from collections.abc import Callable
from typing import NamedTuple

from kmva_tui.problem.model import Closed

CAPACITY = 1_000_000
"""In candidates held, which take up to about 100 bytes each."""
_ENTRY_OVERHEAD = 8


class Known(NamedTuple):
    distance: float
    candidates: Closed
    """Those on the routes."""
    closed: Closed = Closed()
    """The set that was searched, which leaves the same routes as any set that this is found for."""


class RouteCache:
    """Closing only lengthens, so closures that miss the shortest routes change nothing.

    A set is looked up by starting from the intact network and adding just the members that lie on the routes
    found so far. Sets that differ in the other members share their entries.
    """

    def __init__(self, search: Callable[[int, Closed], Known], capacity: int = CAPACITY) -> None:
        self._search = search
        self._intact: dict[int, Known] = {}
        self._entries: OrderedDict[tuple[int, Closed], Known] = OrderedDict()
        self._capacity = capacity
        self.size = 0

    def find(self, origin: int, closed: Closed) -> Known:
        known = self._intact.get(origin) or self._intact.setdefault(origin, self._search(origin, Closed()))
        felt, missed = Closed(), False
        while hit := (closed & known.candidates) - felt:
            felt |= hit
            if (found := self._recall(origin, felt)) is None:
                if (whole := self._recall(origin, closed)) is not None:
                    return whole
                # Searching the part may serve other sets too, but one such bet per set is enough.
                felt, missed = closed if missed else felt, True
                found = self._remember(origin, felt)
            known = found
        return known

    def _recall(self, origin: int, closed: Closed) -> Known | None:
        known = self._entries.get((origin, closed))
        if known is not None:
            self._entries.move_to_end((origin, closed))
        return known

    def _remember(self, origin: int, closed: Closed) -> Known:
        known = self._entries[origin, closed] = self._search(origin, closed)
        self.size += _weight(closed, known)
        while self.size > self._capacity:
            (_, oldest), evicted = self._entries.popitem(last=False)
            self.size -= _weight(oldest, evicted)
        return known


def _weight(closed: Closed, known: Known) -> int:
    return len(closed) + len(known.candidates) + _ENTRY_OVERHEAD
