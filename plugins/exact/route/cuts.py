"""Telling quickly that closures have shut the source or the target in."""

import numpy as np

from kmva_tui import Struct

from ..arrays import Floats, Indices
from .graph import Graph

WORK_PER_STEP = 25
LEAST_STEPS = 32
FADING = 0.98


class Cuts(Struct):
    """Walks out from both ends in turn. A search from the source alone would flood the network to find a cut
    near the target."""

    graph: Graph
    lengths: Floats
    """Per dart: infinite where it is removed."""
    sides: Indices
    """Per node: 1 if the source reaches it, −1 if it reaches the target, or 0."""
    queue: Indices
    """The source's side from the front, and the target's from the back."""
    front: int
    back: int
    shut_side: int
    reach: float
    """How many steps are worth taking: it follows the size of the cuts that turn up."""
    work: int

    def __init__(self, graph: Graph, lengths: Floats) -> None:
        self.graph, self.lengths, self.back = graph, lengths, graph.node_count
        self.sides, self.queue = np.zeros((2, graph.node_count), np.int32)

    def is_near_cut(self) -> bool:
        self.reach *= FADING
        return self.is_cut(LEAST_STEPS + int(self.reach))

    def is_cut(self, steps: int) -> bool:
        """Is the source or the target shut in with at most so many nodes?"""
        graph, queue, last = self.graph, self.queue, self.graph.node_count - 1
        for at in range(self.front):
            self.sides[queue[at]] = 0
        for at in range(self.back, graph.node_count):
            self.sides[queue[at]] = 0
        queue[0], queue[last], self.front, self.back = graph.source, graph.target, 1, last
        self.sides[graph.source], self.sides[graph.target] = 1, -1
        for step in range(steps):
            self.work += WORK_PER_STEP
            if not (self._go_on(queue[step]) and self._go_back(queue[last - step])):
                return False
            if step + 1 == self.front or last - step == self.back:
                self.shut_side = 1 if step + 1 == self.front else -1
                self.reach = max(self.reach, 2.0 * step)
                return True
        return False

    def holds(self, candidate: int) -> bool:
        """Is it part of the cut just found?"""
        graph, side = self.graph, self.shut_side
        for at in range(graph.dart_starts[candidate], graph.dart_starts[candidate + 1]):
            dart = graph.darts[at]
            tail_is_in, head_is_in = (
                self.sides[graph.tails[dart]] == side,
                self.sides[graph.heads[dart]] == side,
            )
            if self.lengths[dart] == np.inf and tail_is_in != head_is_in and tail_is_in == (side == 1):
                return True
        return False

    def _go_on(self, node: int) -> bool:
        """Have the two sides still not met?"""
        graph = self.graph
        for dart in range(graph.out_starts[node], graph.out_starts[node + 1]):
            head = graph.heads[dart]
            if self.sides[head] != 1 and self.lengths[dart] + graph.potentials[head] < np.inf:
                if self.sides[head]:
                    return False
                self.sides[head], self.queue[self.front] = 1, head
                self.front += 1
        return True

    def _go_back(self, node: int) -> bool:
        graph = self.graph
        for at in range(graph.in_starts[node], graph.in_starts[node + 1]):
            tail = graph.tails[graph.in_darts[at]]
            if self.sides[tail] != -1 and self.lengths[graph.in_darts[at]] < np.inf:
                if self.sides[tail]:
                    return False
                self.back -= 1
                self.sides[tail], self.queue[self.back] = -1, tail
        return True
