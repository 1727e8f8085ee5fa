"""Grids from s to t whose arcs each have a length and a delay, as in the literature on interdiction.

The order of the draws is part of the definition: change it and a seed gives another network.
"""

import random
from collections.abc import Iterable, Iterator

from kmva_tui.errors import InputError
from kmva_tui.network.generators import check_seed, check_size

LATTICE_MOST = 10

Ends = tuple[str, str]


def layered(side: int, longest: int, most_delay: int, seed: int) -> Iterator[str]:
    """The source feeds the first column, and the last feeds the target. Arcs go right, along both right
    diagonals, and up and down except in those two columns."""
    _check(side, 5 * side * side, seed)
    if min(longest, most_delay) < 1:
        raise InputError(f"Lengths and delays start at 1, so C and D can't be {longest} and {most_delay}.")
    return _table(_layered_arcs(side), longest, most_delay, seed)


def lattice(side: int, seed: int) -> Iterator[str]:
    """Arcs go right and down, from one corner to the other."""
    _check(side, 2 * side * side, seed)
    return _table(_lattice_arcs(side), LATTICE_MOST, LATTICE_MOST, seed)


def _layered_arcs(side: int) -> Iterator[Ends]:
    for row in range(side):
        yield "s", f"{row}_0"
        yield f"{row}_{side - 1}", "t"
        for column in range(side - 1):
            moves = [(1, 0), (-1, 0)] * (column > 0) + [(0, 1), (1, 1), (-1, 1)]
            for down, right in moves:
                if 0 <= row + down < side:
                    yield f"{row}_{column}", f"{row + down}_{column + right}"


def _lattice_arcs(side: int) -> Iterator[Ends]:
    def name(row: int, column: int) -> str:
        return {(0, 0): "s", (side - 1, side - 1): "t"}.get((row, column), f"{row}_{column}")

    for row in range(side):
        for column in range(side):
            for head in (row, column + 1), (row + 1, column):
                if max(head) < side:
                    yield name(row, column), name(*head)


def _table(arcs: Iterable[Ends], longest: int, most_delay: int, seed: int) -> Iterator[str]:
    draw = random.Random(seed).randint
    yield "from,to,length,delay\n"
    for tail, head in arcs:
        yield f"{tail},{head},{draw(1, longest)},{draw(1, most_delay)}\n"


def _check(side: int, arc_count: int, seed: int) -> None:
    if side < 2:
        raise InputError(f"A grid needs N of at least 2, not {side}.")
    check_size(arc_count)
    check_seed(seed)
