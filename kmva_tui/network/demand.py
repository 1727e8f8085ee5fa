"""A trip table."""

from dataclasses import dataclass

from kmva_tui.network.model import Floats, Indices


@dataclass(frozen=True, eq=False)
class Demand:
    """Trips in one network: each pair once, with two different ends and more than zero trips."""

    origins: Indices
    destinations: Indices
    trips: Floats
    notices: tuple[str, ...] = ()
