"""A trip table laid out as a matrix, in a sheet or a text file."""

import re
from collections.abc import Iterable

from kmva_tui.network.reading.inputs import quoted
from kmva_tui.network.reading.nodes import plain_id
from kmva_tui.network.reading.tables import vocabulary
from kmva_tui.network.reading.tables.numerals import is_missing
from kmva_tui.network.reading.tables.records import Records

_ORIGINS = vocabulary.word_set("origin origins orig from o")
_DESTINATIONS = vocabulary.word_set("destination destinations dest to d")
CORNERS = _ORIGINS | _DESTINATIONS | {"zone", "zones", "taz", "od", "labels"}
_MARGIN = re.compile(
    r"(?i)((grand|row|column|col)[ _]?)?(totals?|sum|summe|gesamt(ergebnis)?|all):?|.+ total"
    r"|total[ _](trips|origins|destinations|in|out)|productions|attractions"
)


def margins(names: Iterable[str]) -> set[str]:
    """Those that head totals, and not zones."""
    return {name for name in names if _MARGIN.fullmatch(name)}


def is_matrix(table: Records) -> bool:
    """The zones along the top are those down the side, or else are all numbers."""
    corner, *titles = table.columns
    zones = set(map(plain_id, titles)) - margins(titles)
    shared = zones & set(map(plain_id, table.text(corner)))
    return len(titles) > 1 and (
        2 * len(shared) >= min(len(titles), len(table)) or all(map(str.isdigit, zones))
    )


def unfolded(matrix: Records) -> Records:
    """The columns origin, destination and trips. An empty cell has no trips."""
    corner, *zones = matrix.columns
    sides = matrix.text(corner)
    totals = margins([*zones, *sides])
    if not sides[-1] and zones[-1] == f"column {len(zones) + 1}":  # neither margin has a heading
        totals |= {"", zones[-1]}
    down, across = ("destination", "origin") if _has_origins_across(matrix) else ("origin", "destination")
    entries = [
        ({down: side, across: zone, "trips": trips}, matrix.place(row))
        for row, side in enumerate(sides)
        for zone in zones
        if not is_missing(trips := matrix.cell(zone, row)) and side not in totals and zone not in totals
    ]
    if not entries:
        raise matrix.input.error("there are no trips in it.")
    table = Records.of(matrix.input, *zip(*entries, strict=True))
    table.usual_mark = matrix.usual_mark
    return table


def _has_origins_across(matrix: Records) -> bool:
    """A corner such as `From/To` names the rows first. pandas names them in a row of their own."""
    corner = next(iter(matrix.columns))
    below = matrix.cell(corner, 0) * (not any(matrix.cell(name, 0) for name in list(matrix.columns)[1:]))
    roles = [
        word in _DESTINATIONS
        for word in vocabulary.words(f"{below} {corner}")
        if word in _ORIGINS | _DESTINATIONS
    ]
    if roles[:1] == [True] and all(roles):
        raise matrix.input.error(
            f"{quoted(corner)} in the corner may head the rows or the columns. Write from/to there "
            "if the rows are origins, and to/from if they are destinations."
        )
    if roles[:1] == [True]:
        matrix.input.notices.append(
            "The matrix's headings say that its rows are destinations, and it was read so."
        )
    return roles[:1] == [True]
