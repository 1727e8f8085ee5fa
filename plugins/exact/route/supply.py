"""New routes for the pool.

Any short route rules out the sets that miss it; it needn't be the shortest. Shortest routes are so alike that
each rules out little that is new, so tolls spend the slack under the goal on being different.
"""

import numpy as np

from kmva_tui import Struct

from ..arrays import NONE, Indices
from .branches import RECENT, Branches
from .cuts import Cuts
from .finder import Finder
from .graph import Graph
from .packing import LEAST_LACK, Packing
from .pool import Pool

# In units of the slack: what a recent route would pay, and how hard the search is drawn to the target.
RECENT_TOLL = 2.0
HASTE = 2.0
# In units of its need: what a row of the packing would pay for its loads.
LOAD_TOLL = 2.0


class Supply(Struct):
    graph: Graph
    pool: Pool
    finder: Finder
    cuts: Cuts
    branches: Branches
    packing: Packing
    tolled: Indices
    """The slots that have a toll."""
    tolled_count: int

    def __init__(self, packing: Packing, cuts: Cuts) -> None:
        self.packing, self.branches, self.finder = packing, packing.branches, packing.branches.finder
        self.graph, self.pool, self.cuts = packing.graph, packing.pool, cuts
        self.tolled, self.finder.tolls = (
            np.zeros(self.pool.slot_room, np.int32),
            np.zeros(self.pool.slot_room),
        )

    def any_short(self) -> float:
        """The length of a route that is short if any is, and otherwise the shortest. The finder holds it."""
        baseline, goal = self.graph.potentials[self.graph.source], self.pool.goal
        self._toll_recent(goal - baseline)
        haste = 1 + HASTE * (goal - baseline) / baseline if goal < 1e6 * baseline else 1.0
        length = self.finder.short(haste, True)
        return length if length < goal else self.finder.shortest()

    def lacking(self) -> int:
        """Add a route whose need the packing's amounts don't meet, and return it; or NONE."""
        if not self.pool.has_room() or (self.graph.keep_connected and self._buys_cut()):
            return NONE
        self._toll_loads()
        for tries in range(2):
            length = self.finder.short(1.0, tries == 0)
            if length < self.pool.goal and self.finder.size <= self.pool.longest and self._lacks(length):
                return self.pool.add(self.finder.route, self.finder.size, length)
        return NONE

    def _toll_recent(self, slack: float) -> None:
        """On what the routes last relied on share, where this set's siblings could still close it."""
        pool, branches, tolls = self.pool, self.branches, self.finder.tolls
        self._clear_tolls()
        for turn in range(RECENT):
            route = branches.recent[turn]
            if route < pool.count:
                for at in range(pool.starts[route], pool.starts[route + 1]):
                    if branches.is_open(max(branches.depth - 1, 0), pool.members[at]):
                        self._add_toll(pool.member_slots[at], 1.0)
                pool.work += 3 * (pool.starts[route + 1] - pool.starts[route])
        paid = 0.0
        for at in range(self.tolled_count):
            crossings = tolls[self.tolled[at]]
            tolls[self.tolled[at]] = crossings * crossings * crossings
            paid += crossings * tolls[self.tolled[at]] / RECENT
        for at in range(self.tolled_count):
            tolls[self.tolled[at]] *= RECENT_TOLL * slack / paid

    def _toll_loads(self) -> None:
        """Amounts lie on so few columns that a route would dodge them by a block. So loads pay too."""
        packing, pool = self.packing, self.pool
        total, need, paid = 0.0, 0.0, 0.0
        for row in range(packing.inverse.size):
            total += packing.weights[row]
            need += packing.weights[row] * pool.needs[packing.routes[row]]
        for column in range(packing.column_count):
            paid += packing.strain(column) * packing.loads[column]
        need = need / total if total > 0 else pool.needs[packing.routes[0]]
        rate = LOAD_TOLL * total / paid if paid > 0 else 0.0
        self._clear_tolls()
        for column in range(packing.column_count):
            delay = min(self.graph.most_delays[packing.candidate(column)], need)
            self._add_toll(
                packing.slots[column], delay * (packing.amounts[column] + rate * packing.strain(column))
            )
        pool.work += 10 * packing.column_count

    def _add_toll(self, slot: int, toll: float) -> None:
        if toll > 0:
            self.tolled[self.tolled_count] = slot
            self.tolled_count += self.finder.tolls[slot] == 0
            self.finder.tolls[slot] += toll

    def _clear_tolls(self) -> None:
        for at in range(self.tolled_count):
            self.finder.tolls[self.tolled[at]] = 0.0
        self.tolled_count = 0

    def _lacks(self, length: float) -> bool:
        need, met = self.pool.need_at(length), 0.0
        for at in range(self.finder.size):
            owner = self.graph.owners[self.finder.route[at]]
            if owner != NONE:
                met += self.packing.amount_of(owner) * min(self.graph.most_delays[owner], need) / need
        return met < 1 - LEAST_LACK

    def _buys_cut(self) -> bool:
        """Then every route is met already, and a search would be in vain."""
        packing = self.packing
        for at in range(packing.bought_count):
            if packing.amounts[packing.bought[at]] < 1 - LEAST_LACK:
                return False
        for at in range(packing.bought_count):
            self.finder.set_closed(packing.candidate(packing.bought[at]), True)
        is_cut = self.cuts.is_near_cut()
        for at in range(packing.bought_count):
            self.finder.set_closed(packing.candidate(packing.bought[at]), False)
        return is_cut
