"""The SPLIB families of Cherkassky, Goldberg and Radzik, on which the paper was tested.

The order of the draws is part of the definition: change it and a seed gives another network.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from kmva_tui.errors import InputError
from kmva_tui.network.model import Floats

MAX_ARCS = 20_000_000
MAX_SEED = 2**31 - 1

Arc = tuple[int, int, int]


@dataclass(frozen=True)
class Generated:
    """A generator's output, with nodes numbered from 1."""

    title: str
    node_count: int
    source: int
    arcs: list[Arc]
    coordinates: Floats | None = None

    def dimacs(self) -> Iterator[str]:
        yield f"t {self.title}\np sp {self.node_count} {len(self.arcs)}\nn {self.source}\n"
        yield from (f"a {tail} {head} {length}\n" for tail, head, length in self.arcs)


class _Draws:
    """SPLIB's multiplicative congruential generator."""

    def __init__(self, seed: int) -> None:
        check_seed(seed)
        self._state = seed if seed % 2 else seed - 1

    def __call__(self, limit: int) -> int:
        self._state = self._state * 5**13 % 2**31
        # The one state that equals the divisor would give the limit itself.
        return min(int(self._state / MAX_SEED * limit), limit - 1)


def spgrid(layers: int, height: int, seed: int) -> Generated:
    """Rings of short arcs, each joined to the next by long ones."""
    if layers < 1 or height < 2:
        raise InputError(f"A grid needs X of at least 1 and Y of at least 2, not {layers} and {height}.")
    size = layers * height
    check_size(3 * size)
    draw, source = _Draws(seed), size + 1
    arcs = []
    for node in range(size):
        following = node - node % height + (node + 1) % height
        arcs += [(node + 1, following + 1, draw(101)), (following + 1, node + 1, draw(101))]
    arcs += [(source, node, 1000 + draw(9001)) for node in range(1, height + 1)]
    arcs += [(node, node + height, 1000 + draw(9001)) for node in range(1, size - height + 1)]
    places = [*((3 * (node // height), node % height) for node in range(size)), (-9, (height - 1) / 2)]
    return Generated(f"spgrid {layers} {height} {seed}", source, source, arcs, np.array(places, float))


def sprand(nodes: int, arc_count: int, seed: int) -> Generated:
    """A cycle through every node, and random arcs."""
    _check_counts(nodes, arc_count, least=nodes)
    draw = _Draws(seed)
    cycle = [(1, 2), (nodes, 1), *((node, node + 1) for node in range(2, nodes))]
    arcs = [(tail, head, draw(10001)) for tail, head in cycle]
    arcs += [(*_random_ends(draw, nodes), draw(10001)) for _ in range(arc_count - len(arcs))]
    return Generated(f"sprand {nodes} {arc_count} {seed}", nodes, 1, arcs)


def spacyc(nodes: int, arc_count: int, seed: int) -> Generated:
    """A path through every node, and random arcs that all point forward."""
    _check_counts(nodes, arc_count, least=nodes - 1)
    draw = _Draws(seed)
    arcs = [(node, node + 1, draw(10001)) for node in range(1, nodes)]
    while len(arcs) < arc_count:
        tail, head = sorted(_random_ends(draw, nodes))
        arcs.append((tail, head, draw(10001)))
    return Generated(f"spacyc {nodes} {arc_count} {seed}", nodes, 1, arcs)


GENERATORS: dict[str, Callable[[int, int, int], Generated]] = {
    "spgrid": spgrid,
    "sprand": sprand,
    "spacyc": spacyc,
}


def _random_ends(draw: _Draws, nodes: int) -> tuple[int, int]:
    tail = head = 1 + draw(nodes)
    while head == tail:
        head = 1 + draw(nodes)
    return tail, head


def _check_counts(nodes: int, arc_count: int, least: int) -> None:
    if nodes < 2:
        raise InputError(f"A network needs at least 2 nodes, not {nodes}.")
    if arc_count < least:
        raise InputError(f"Joining {nodes:,} nodes takes at least {least:,} arcs, not {arc_count:,}.")
    check_size(arc_count)


def check_seed(seed: int) -> None:
    if not 1 <= seed <= MAX_SEED:
        raise InputError(f"The seed must be from 1 to {MAX_SEED:,}, not {seed}.")


def check_size(arc_count: int) -> None:
    if arc_count > MAX_ARCS:
        raise InputError(f"The generators make at most {MAX_ARCS:,} arcs, not {arc_count:,}.")
