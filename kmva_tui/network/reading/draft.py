"""What a parser found in its file, before the user's options and the checks that all formats share."""

from dataclasses import dataclass

from kmva_tui.network.model import Flags, Floats
from kmva_tui.network.reading.nodes import Ends
from kmva_tui.network.reading.tables.records import Records


@dataclass
class Draft:
    format: str
    arcs: Records
    ends: Ends
    undirected: bool | Flags = False
    weight: str | None = None
    """The column that the format itself defines as the length."""
    doubts_columns: bool = False
    """A numeric column under an unknown name is likely to be the length, so ask rather than count hops."""
    drawn_lengths: Floats | None = None
    """The length along each arc's own line, where the file draws one."""
    source: int | None = None
    target: int | None = None
