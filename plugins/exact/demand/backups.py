"""How long each pair's route can get."""

import numpy as np

from kmva_tui import Struct

from ..arrays import Floats, Indices


class Backups(Struct):
    """For each pair, routes that share no candidate, so that a closure can spoil only one of them."""

    width: int
    worsts: Floats
    """Per pair: no set within the limit makes it count as longer."""
    # Per pair, then per route, shortest first:
    lengths: Floats
    """Infinite where there is none."""
    spoiled: Indices
    """How many closures lie on it."""
    # Per candidate, the routes that it lies on:
    route_starts: Indices
    routes: Indices

    def worst(self, pair: int, closures: int) -> float:
        """So many more closures leave one of any `closures + 1` routes that are still whole."""
        whole = 0
        for route in range(pair * self.width, (pair + 1) * self.width):
            whole += self.spoiled[route] == 0
            if whole > closures:
                return float(min(self.lengths[route], self.worsts[pair]))
        return float(self.worsts[pair])

    def spoil(self, candidate: int, change: int) -> None:
        for at in range(self.route_starts[candidate], self.route_starts[candidate + 1]):
            self.spoiled[self.routes[at]] += change


def unspoiled(backups: Backups) -> Backups:
    """For another lane, which shares all but the counts."""
    shared = {
        name: getattr(backups, name) for name in ("width", "worsts", "lengths", "route_starts", "routes")
    }
    return Backups(**shared, spoiled=np.zeros_like(backups.spoiled))
