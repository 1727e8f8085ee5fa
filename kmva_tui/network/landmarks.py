"""Finding villages, hospitals and stations by name."""

import numpy as np

from kmva_tui.errors import InputError
from kmva_tui.network.geodesy import Frame
from kmva_tui.network.model import Landmark, Network
from kmva_tui.text import folded

SETTLEMENTS = ("city", "town", "village", "borough", "suburb", "quarter", "neighbourhood", "hamlet")
"""Largest first."""
NEAR_METRES = 300
"""Points this close are one place: two dual carriageways cross at four, and a hospital has several."""


def find_landmark(network: Network, name: str) -> Landmark | None:
    """A settlement wins over the station or the quarter that is called after it."""
    wanted = folded(name)
    found = sorted((each for each in network.landmarks if folded(each.name) == wanted), key=_rank)
    if not found:
        return None
    rivals = [each for each in found if _rank(each) == _rank(found[0])]
    points = np.array([(each.longitude, each.latitude) for each in rivals])
    if Frame(is_degrees=True).distances(points[[0] * len(points)], points).max() > NEAR_METRES:
        choices = ", ".join(f"the {each.kind} at {each.position}" for each in rivals[:5])
        raise InputError(f"{len(rivals)} places are called {name!r}. Give one by its position: {choices}.")
    return found[0]


def search_landmarks(network: Network, text: str) -> list[Landmark]:
    """Those with all these words in their name or kind, so that `hospital` lists every one."""
    words = folded(text).split()
    found = [
        each
        for each in network.landmarks
        if all(word in folded(f"{each.name} {each.kind}") for word in words)
    ]
    return sorted(found, key=lambda each: (folded(each.name).split() != words, _rank(each), each.name))


def node_beside(network: Network, landmark: Landmark) -> int:
    """Near enough to stand for it on a map."""
    assert network.coordinates is not None, "only maps have landmarks"
    offsets = network.frame.degrees(network.coordinates) - (landmark.longitude, landmark.latitude)
    return int(np.nanargmin(np.hypot(*offsets.T)))


def _rank(landmark: Landmark) -> int:
    return SETTLEMENTS.index(landmark.kind) if landmark.kind in SETTLEMENTS else len(SETTLEMENTS)
