"""The kinds of array. In an array of words lie sets of bits, each from its own `start` word."""

import numpy as np
from numpy.typing import NDArray

Words = NDArray[np.uint64]
Longs = NDArray[np.int64]
Indices = NDArray[np.int32]
Floats = NDArray[np.float64]

NONE = -1


def words_for(members: int) -> int:
    return (members + 63) >> 6


def holds(words: Words, start: int, member: int) -> bool:
    return bool(words[start + (member >> 6)] >> (member & 63) & 1)


def include(words: Words, start: int, member: int) -> None:
    words[start + (member >> 6)] |= 1 << (member & 63)


def exclude(words: Words, start: int, member: int) -> None:
    words[start + (member >> 6)] &= ~(1 << (member & 63))
