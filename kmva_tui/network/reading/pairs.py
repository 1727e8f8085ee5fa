"""Columns that come in two, one for each direction of a link: `time_ab` and `time_ba`, or `cost` and
`reverse_cost`."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from kmva_tui.network.reading.tables import vocabulary

# The marks of the forward and the backward column, anywhere in the name.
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
    for name in reversed(by_key.values()):
        for forward, backward in _MARKS:
            for stem, other in _counterparts(vocabulary.words(name), forward, backward):
                if stem and other in by_key and (backward != "r" or _is_marked_r(by_key[other])):
                    pairs.setdefault(name, Pair(stem, name, by_key[other]))
    for pair in _odd_pairs(by_key):
        if not any(pair.backward == each.backward for each in pairs.values()):
            pairs.setdefault(pair.forward, pair)
    return list(pairs.values())


def _is_marked_r(name: str) -> bool:
    """pgRouting's `rcost`, or Visum's `R_LENGTH`."""
    return name.lower().startswith(("rcost", "r_"))


def _odd_pairs(by_key: dict[str, str]) -> Iterator[Pair]:
    """Where a shapefile cut `reverse_time` to ten letters, and numbered those that came out the same."""
    names, seen = {name.lower(): name for name in reversed(by_key.values())}, Counter[str]()
    for lower, name in names.items():
        if vocabulary.is_length(name) and len(cut := f"reverse_{lower}"[:10]) == 10:
            seen[cut] += 1
            if backward := names.get(cut if seen[cut] == 1 else f"reverse__{seen[cut] - 1}"):
                yield Pair(" ".join(vocabulary.words(name)), name, backward)
    if "reversecost" in by_key and "length" in by_key:  # as older guides to pgRouting have it
        yield Pair("cost", by_key["length"], by_key["reversecost"])


def _counterparts(words: Sequence[str], forward: str, backward: str) -> Iterable[tuple[str, str]]:
    """The name without its mark, and the key that the other column would have."""
    for at in (at for at, word in enumerate(words) if word == forward):
        yield " ".join([*words[:at], *words[at + 1 :]]), "".join([*words[:at], backward, *words[at + 1 :]])
    if (name := " ".join(words)).startswith(forward):  # as in ABTIME
        yield name.removeprefix(forward), backward + "".join(words).removeprefix(forward)
    if name.endswith(forward):
        yield name.removesuffix(forward), "".join(words).removesuffix(forward) + backward


def pair_for(pairs: Iterable[Pair], asked: str) -> Pair | None:
    """By either of its names, or by what they share."""
    return next((pair for pair in pairs if vocabulary.key(asked) in map(vocabulary.key, pair)), None)
