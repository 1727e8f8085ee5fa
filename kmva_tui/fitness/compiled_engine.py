"""Shortest routes by compiled A*, which visits little more than the route when closures are few."""

import numpy as np

from kmva_tui.fitness.compiling.kernel import kernel_for
from kmva_tui.fitness.engine import Changes, Routes
from kmva_tui.fitness.kernels import find_routes
from kmva_tui.fitness.work import EVERYWHERE, Work
from kmva_tui.network.model import Floats, Indices
from kmva_tui.problem.digraph import Digraph
from kmva_tui.problem.origins import Origin

KERNEL = kernel_for(Work, find_routes)


class CompiledEngine:
    """With a target, closures only lengthen, so intact distances to it are valid potentials for A*."""

    def __init__(self, digraph: Digraph, target: int | None) -> None:
        KERNEL.load()
        self._intact = digraph.lengths
        self._origin: Origin | None = None
        self._work = work = Work(digraph.node_count, lengths=digraph.lengths.copy())
        work.out_starts, work.tails, work.heads = digraph.out_starts, digraph.tails, digraph.heads
        work.in_starts, work.in_darts = digraph.in_starts, digraph.in_darts
        if target is not None:
            work.target, work.potentials = target, _distances_to(digraph, target)

    @property
    def distances_to_target(self) -> Floats:
        return self._work.potentials

    def search(self, origin: Origin, changes: Changes) -> Routes:
        work = self._work
        work.group_count = 0
        self._call(origin, changes)
        return Routes(float(work.totals[0]), work.queue[: work.count].copy())

    def close_each(
        self, origin: Origin, changes: Changes, more: Changes, starts: Indices
    ) -> tuple[Floats, int]:
        """The origin's total with each slice of `more` changed in turn, and the searches that it took."""
        work = self._work
        assert work.target == EVERYWHERE, "repairing needs the whole tree"
        work.group_count, work.totals = len(starts) - 1, np.empty(len(starts))
        work.darts, work.closed_lengths, work.starts = more.darts, more.lengths, starts
        self._call(origin, changes)
        return work.totals[:-1].copy(), work.count + 1 if work.group_count else 1

    def _call(self, origin: Origin, changes: Changes) -> None:
        work = self._work
        if origin is not self._origin:
            self._origin, work.root, work.pair_count = origin, origin.node, len(origin.trips)
            work.destinations, work.trips, work.caps = origin.destinations, origin.trips, origin.caps
        work.lengths[changes.darts] = changes.lengths
        try:
            KERNEL.run(work)
        finally:
            work.lengths[changes.darts] = self._intact[changes.darts]


def _distances_to(digraph: Digraph, target: int) -> Floats:
    """A search of the reversed graph. Without a target or trips, it needs only these arrays."""
    backwards = Work(digraph.node_count, root=target, out_starts=digraph.in_starts)
    backwards.heads, backwards.lengths = digraph.tails[digraph.in_darts], digraph.lengths[digraph.in_darts]
    KERNEL.run(backwards)
    return backwards.kept
