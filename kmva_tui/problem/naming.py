"""How users name arcs in a list."""

import re

import numpy as np

from kmva_tui.errors import InputError, did_you_mean
from kmva_tui.network.model import LIST_MARK, Network
from kmva_tui.text import folded

_ARROW = re.compile(r"\s*(?:->|→|↔)\s*")


def named_arcs(network: Network, text: str) -> list[int]:
    """The arc with this number, all with this among their names or link ids, or those from `TAIL->HEAD`."""
    if re.fullmatch(r"-?[0-9]+", text):
        if len(text) > 18 or not 1 <= int(text) <= network.arc_count:
            raise InputError(f"There is no arc {text}: arcs are numbered from 1 to {network.arc_count}.")
        return [int(text) - 1]
    for names in (network.link_ids, network.arc_names):
        if found := [arc for arc, name in enumerate(names or ()) if text in (name, *name.split(LIST_MARK))]:
            return found
    wanted, names = folded(text), network.arc_names or ()
    alike = {name for name in set(names) if name and wanted in map(folded, (name, *name.split(LIST_MARK)))}
    if alike:
        return [arc for arc, name in enumerate(names) if name in alike]
    if len(ends := _ARROW.split(text)) == 2:
        return _arcs_between(network, *map(network.find_node, ends))
    hint = did_you_mean(text, filter(None, network.arc_names or ()))
    raise InputError(f"There is no arc {text!r}.{hint or ' Give its number, its name, or its ends as A->B.'}")


def _arcs_between(network: Network, tail: int, head: int) -> list[int]:
    forward = (network.tails == tail) & (network.heads == head)
    backward = (network.tails == head) & (network.heads == tail) & network.undirected
    if not (forward | backward).any():
        raise InputError(f"There is no arc from {network.node_name(tail)} to {network.node_name(head)}.")
    return np.flatnonzero(forward | backward).tolist()
