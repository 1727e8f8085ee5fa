"""What the two engines have in common.

They agree bit for bit, routes included, so that a run can change engines half-way and give the same result.
A node's distance is the least floating-point sum, taken from the origin onwards, over all routes to it. Of
the darts that achieve it, the route takes the one with the fewest darts in a row before it that add nothing
to the distance, and then the one with the lowest index.
"""

from typing import NamedTuple, Protocol

import numpy as np

from kmva_tui.network.model import Floats, Indices
from kmva_tui.problem.origins import Origin


class Changes(NamedTuple):
    """Darts that are longer for one search; never shorter, which A* relies on."""

    darts: Indices
    lengths: Floats


class Routes(NamedTuple):
    """The shortest routes from one origin."""

    distance: float
    """As `Origin.total` adds it up. Infinite if a trip is cut off, unless that has a cap."""
    darts: Indices
    """For each destination within its cap, from there back until the route joins an earlier one or reaches
    the origin. Empty if the distance is infinite."""


CUT = Routes(np.inf, np.empty(0, np.int32))


class Engine(Protocol):
    def search(self, origin: Origin, changes: Changes) -> Routes: ...
