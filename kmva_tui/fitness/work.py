"""The memory that the compiled engine works on."""

import numpy as np

from kmva_tui.fitness.compiling.heap import Heap
from kmva_tui.fitness.compiling.struct import Struct
from kmva_tui.network.model import Floats, Indices

EVERYWHERE = -1


class Work(Struct):
    node_count: int
    # Darts sorted by tail, and indexed by head.
    out_starts: Indices
    tails: Indices
    heads: Indices
    lengths: Floats
    in_starts: Indices
    in_darts: Indices

    root: int
    target: int
    """Or EVERYWHERE."""
    pair_count: int
    destinations: Indices
    trips: Floats
    caps: Floats

    # Groups of darts to close in turn, and a total for each. With none, there is one plain search.
    group_count: int
    starts: Indices
    darts: Indices
    closed_lengths: Floats
    totals: Floats
    count: int
    """Afterwards: the searches that the groups took, or the darts of the routes, which are in `queue`."""

    # Per node. Between searches every distance is infinite, and every mark 0.
    potentials: Floats
    distances: Floats
    kept: Floats
    parents: Indices
    flats: Indices
    """How many darts in a row at the end of the node's route add nothing."""
    marks: Indices
    reached: Indices
    queue: Indices
    heap: Heap

    def __init__(self, size: int, **fields: object) -> None:
        self.node_count, self.target, self.heap, self.totals = size, EVERYWHERE, Heap(size), np.zeros(1)
        self.potentials, self.distances, self.kept = (
            np.zeros(size),
            np.full(size, np.inf),
            np.full(size, np.inf),
        )
        self.parents, self.flats, self.marks, self.reached, self.queue = np.zeros((5, size), np.int32)
        super().__init__(**fields)
