"""What a format found in its file, before the user's options and the stages that all formats share."""

from dataclasses import dataclass

from kmva_tui.network.model import Flags, Floats, Landmark
from kmva_tui.network.reading.nodes import Ends
from kmva_tui.network.reading.tables.records import Records
from kmva_tui.network.shapes import Shapes


@dataclass
class RawNetwork:
    format: str
    arcs: Records
    ends: Ends
    undirected: bool | Flags = False
    """Unless a column says otherwise."""
    states_direction: bool = False
    """The file itself says `undirected`; it isn't just what is usual for its kind."""
    lists_once: bool = False
    """No street can be listed once for each direction."""
    weight: str | None = None
    """The column, `hops` or `geodesic` that the format itself defines as the length."""
    doubts_columns: bool = False
    """A numeric column under an unknown name is likely to be the length, so ask rather than count hops."""
    shapes: Shapes | None = None
    """From tail to head."""
    shares: Floats | None = None
    """Where lines were split: each arc's share of the lengths in its row."""
    landmarks: tuple[Landmark, ...] = ()
    source: int | None = None
    target: int | None = None
