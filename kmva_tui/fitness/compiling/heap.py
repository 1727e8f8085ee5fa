"""The priority queue of a graph search."""

import numpy as np

from kmva_tui.fitness.compiling.struct import Struct
from kmva_tui.network.model import Floats, Indices

_ABSENT = -1


class Heap(Struct):
    """Nodes by least key, four to a branch. While `size` is above 0, the least key is `keys[0]`."""

    size: int
    keys: Floats
    _nodes: Indices
    _places: Indices

    def __init__(self, node_count: int) -> None:
        self.keys, self._nodes = np.zeros(node_count), np.zeros(node_count, np.int32)
        self._places = np.full(node_count, _ABSENT, np.int32)

    def push(self, node: int, key: float) -> None:
        """Add a node, or lower its key."""
        nodes, keys, places = self._nodes, self.keys, self._places
        place = places[node]
        if place == _ABSENT:
            place = self.size
            self.size += 1
        while place > 0 and keys[(place - 1) >> 2] > key:
            above = (place - 1) >> 2
            nodes[place], keys[place], places[nodes[above]] = nodes[above], keys[above], place
            place = above
        nodes[place], keys[place], places[node] = node, key, place

    def pop(self) -> int:
        nodes, keys, places, size = self._nodes, self.keys, self._places, self.size - 1
        first: int = nodes[0]
        node, key, place = nodes[size], keys[size], 0
        while 4 * place + 1 < size:
            below = 4 * place + 1
            for other in range(below + 1, min(below + 4, size)):
                below = other if keys[other] < keys[below] else below
            if keys[below] >= key:
                break
            nodes[place], keys[place], places[nodes[below]] = nodes[below], keys[below], place
            place = below
        nodes[place], keys[place], places[node] = node, key, place
        places[first], self.size = _ABSENT, size
        return first

    def clear(self) -> None:
        for place in range(self.size):
            self._places[self._nodes[place]] = _ABSENT
        self.size = 0
