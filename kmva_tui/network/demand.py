"""A trip table."""

from dataclasses import dataclass
from typing import NamedTuple

from kmva_tui.network.model import Floats, Indices

NEAREST = -1
"""The destination of trips that go to the nearest of the question's places."""


class Area(NamedTuple):
    """Several nodes as one end of a trip, which starts or ends at whichever of them makes it shortest."""

    name: str
    nodes: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Demand:
    """Trips in one network: each pair once, with two different ends and more than zero trips."""

    origins: Indices
    destinations: Indices
    trips: Floats
    notices: tuple[str, ...] = ()
    areas: tuple[Area, ...] = ()
    """The zones that have several nodes. As ends, they are numbered after the network's nodes."""
