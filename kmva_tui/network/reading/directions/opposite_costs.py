"""What a pair of lengths, one for each direction, says about which way a link runs."""

from itertools import chain

import numpy as np

from kmva_tui.network.reading.pairs import Pair, find_pairs, pair_for
from kmva_tui.network.reading.tables import vocabulary
from kmva_tui.network.reading.tables.direction_words import Way, Ways, plain
from kmva_tui.network.reading.tables.records import Records, listed
from kmva_tui.text import count

# osm2po, and older guides to pgRouting, close a direction with this cost.
_PROHIBITIVE = 1e6


def length_pair(arcs: Records) -> Pair | None:
    pairs = [pair for pair in find_pairs(arcs.columns) if any(map(arcs.is_numeric, pair[1:]))]
    weight = arcs.input.options.weight or ""
    asked = filter(None, (pair_for(pairs, term) for term in (weight, *weight.split("/"))))
    # A link may well lack a delay in a direction that is open.
    usual = (pair for pair in pairs if vocabulary.is_length(pair.stem) and "delay" not in pair.stem)
    return next(chain(asked, usual), None)


def is_of_costs(pair: Pair | None) -> bool:
    return pair is not None and "cost" in vocabulary.words(pair.stem)


def by_pair(arcs: Records, pair: Pair) -> Ways:
    """A link runs in each direction that has a length."""
    ahead, back = arcs.numbers(pair.forward), arcs.numbers(pair.backward)
    for row in np.flatnonzero(((ahead == 0) & (back > 0)) | ((back == 0) & (ahead > 0)))[:1]:
        raise arcs.input.error(
            f"one of {listed(pair[1:])} is 0, which may mean free or closed. Leave it blank for closed, "
            "or name a column of directions with --direction.",
            arcs.place(row),
        )
    arcs.input.details["direction from"] = f"{pair.forward}, {pair.backward}"
    has_ahead, has_back = (np.array([bool(plain(cell)) for cell in arcs.text(name)]) for name in pair[1:])
    return np.where(has_back, np.where(has_ahead, Way.BOTH, Way.AGAINST), Way.ALONG).astype(np.int8)


def left_open(arcs: Records, pair: Pair | None) -> Ways:
    """To pgRouting, a negative cost means that the link doesn't run that way."""
    ways, has_its_ends = (
        np.full(len(arcs), Way.BOTH, np.int8),
        arcs.input.details.get("ends") == "source → target",
    )
    if pair:
        ahead, back = arcs.numbers(pair.forward), arcs.numbers(pair.backward)
        for own, other, remaining in (ahead, back, Way.AGAINST), (back, ahead, Way.ALONG):
            is_prohibitive = is_of_costs(pair) & (own == _PROHIBITIVE) & (other < _PROHIBITIVE / 100)
            ways[(own < 0) | (own == np.inf) | is_prohibitive] &= remaining
    elif has_its_ends and "cost" in arcs.columns and arcs.is_numeric("cost"):
        ways[closed := arcs.numbers("cost") < 0] = Way.CLOSED
        if closed.any():
            arcs.input.notices.append(
                f"{count(closed.sum(), 'link')} with a negative cost can't be used, as in pgRouting."
            )
    return ways
