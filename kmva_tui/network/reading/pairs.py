"""Columns that come in two, one for each direction of a link: `time_ab` and `time_ba`, or `cost` and
`reverse_cost`."""

from collections.abc import Iterable
from typing import NamedTuple

from kmva_tui.network.reading.tables import vocabulary

# The marks of the forward and the backward column, before or after the rest of the name.
_MARKS: tuple[tuple[str, str], ...] = (
    ("ab", "ba"),
    ("ft", "tf"),
    ("forward", "backward"),
    ("fwd", "bwd"),
    ("fwd", "rev"),
    ("forward", "reverse"),
)
_MARKS += (("", "reverse"), ("", "rev"), ("", "backward"), ("", "r"))


class Pair(NamedTuple):
    stem: str
    """What the two names have in common, as words."""
    forward: str
    backward: str


def find_pairs(names: Iterable[str]) -> list[Pair]:
    by_key = {vocabulary.key(name): name for name in reversed(list(names))}
    pairs: dict[str, Pair] = {}
    for key, name in reversed(by_key.items()):
        for forward, backward in _MARKS:
            for rest, other in _counterparts(key, forward, backward):
                if rest and other in by_key and (backward != "r" or other == "rcost"):
                    words = [word for word in vocabulary.words(name) if word != forward]
                    pairs.setdefault(
                        name, Pair(" ".join(words) if "".join(words) == rest else rest, name, by_key[other])
                    )
    return list(pairs.values())


def _counterparts(key: str, forward: str, backward: str) -> Iterable[tuple[str, str]]:
    if key.startswith(forward):
        yield key.removeprefix(forward), backward + key.removeprefix(forward)
    if key.endswith(forward):
        yield key.removesuffix(forward), key.removesuffix(forward) + backward


def pair_for(pairs: Iterable[Pair], asked: str) -> Pair | None:
    """By either of its names, or by what they share."""
    return next((pair for pair in pairs if vocabulary.key(asked) in map(vocabulary.key, pair)), None)
