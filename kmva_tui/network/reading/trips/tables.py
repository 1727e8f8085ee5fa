"""Trip tables: a list of origins, destinations and trips, a matrix, or a format with trips of its own."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from kmva_tui.errors import InputError
from kmva_tui.network.demand import Demand
from kmva_tui.network.model import Floats, Indices, Network
from kmva_tui.network.reading.detection import HDF5, foreign_kind, is_sndlib
from kmva_tui.network.reading.inputs import InputFile, plain_name, quoted
from kmva_tui.network.reading.lengths import amounts
from kmva_tui.network.reading.nodes import plain_id
from kmva_tui.network.reading.options import ReadOptions
from kmva_tui.network.reading.sndlib_text import sndlib_items
from kmva_tui.network.reading.tables import vocabulary
from kmva_tui.network.reading.tables.delimited import read_table
from kmva_tui.network.reading.tables.grid import to_records
from kmva_tui.network.reading.tables.numerals import is_missing, is_number
from kmva_tui.network.reading.tables.records import Records, listed
from kmva_tui.network.reading.trips.tntp import read_trips
from kmva_tui.network.reading.trips.zones import Naming, Zones

_TRIPS = ("trips", "demand", "flow", "volume", "od", "odflow", "count", "passengers", "vehicles", "total")
_CORNERS = {"origin", "from", "zone", "zones", "taz", "o", "od", "labels"}
_MARGIN = re.compile(
    r"(?i)((grand|row|column|col)[ _]?)?(totals?|sum|summe|gesamt(ergebnis)?|all):?|.+ total"
)
_TNTP = re.compile(
    r"^\s*<(number of|total od|end of)|\A\s*origin[ \t]+\d+\s+\d+\s*:", re.IGNORECASE | re.MULTILINE
)


def read_demand(path: Path, network: Network) -> Demand:
    """Repeated pairs are summed. Pairs without trips, and trips within one node, are dropped."""
    given = network.reading.options  # the two files usually come from one program
    options, matrix = ReadOptions(encoding=given.encoding, decimal=given.decimal), None
    if ".omx#" in path.name.lower() and not path.exists():
        name, _, matrix = path.name.rpartition("#")
        path = path.with_name(name)
    table, naming = _read(InputFile(path, options, can_skip=False), matrix)
    trips = amounts(table, "trips", "number of trips")
    if np.isinf(trips).any():
        raise table.input.error("the number of trips is infinite.", table.place(int(trips.argmax())))
    if not trips.all():
        table, trips = table.select(np.flatnonzero(trips)), trips[trips > 0]
    zones = Zones(network, {*table.text("origin"), *table.text("destination")}, naming)
    origins, destinations = (_nodes(table, column, zones) for column in ("origin", "destination"))
    apart = origins != destinations
    if not apart.any():
        raise table.input.error("there are no trips between two different nodes.")
    return replace(
        _summed(origins[apart], destinations[apart], trips[apart], network.node_count),
        notices=tuple(zones.notices),
    )


def _read(file: InputFile, matrix: str | None) -> tuple[Records, Naming]:
    """The columns origin, destination and trips, and what the file says that it names."""
    if advice := foreign_kind(file.path, file.data[:2000]):
        raise file.error(advice)
    if file.data.startswith(HDF5) or plain_name(file.path).endswith(".omx"):
        from kmva_tui.network.reading.trips.omx import read_omx

        return read_omx(file, matrix), None
    if file.data.startswith(b"PK\x03\x04"):
        from kmva_tui.network.reading.tables.workbook import choose_sheet, read_sheets

        sheets = read_sheets(file)
        table, has_header = to_records(file, sheets[choose_sheet(file, sheets, _header)], _header)
    elif is_sndlib(file.text):
        return _sndlib_demands(file), "nodes"
    elif plain_name(file.path).endswith(".tntp") or _TNTP.search(file.text[:2000]):
        return read_trips(file), None
    else:
        table, has_header = read_table(file, _header)
    if not len(table):
        raise file.error("there are no trips in it.")
    if has_header and _is_matrix(table):
        return _unfolded(table), _naming(next(iter(table.columns)))
    names = _list_columns(table, has_header)
    return _listed_trips(table, names), _naming(names[0])


def _naming(heading: str) -> Naming:
    return (
        "zones" if re.search("zone|taz", heading.lower()) else "nodes" if "node" in heading.lower() else None
    )


def _sndlib_demands(file: InputFile) -> Records:
    demands = [item for item in sndlib_items(file) if item.tag == "demand"]
    keys = {"origin": "source", "destination": "target", "trips": "trips"}
    columns = {name: [item.values.get(key, "") for item in demands] for name, key in keys.items()}
    return Records(file, dict(columns), [item.line for item in demands])


def _listed_trips(table: Records, names: Sequence[str]) -> Records:
    """A blank has no trips, and a row of totals isn't a pair."""
    origins, destinations, trips = map(table.text, names)
    margins = _margins(set(origins)), _margins(set(destinations))
    rows = [
        row
        for row, (origin, destination, amount) in enumerate(zip(origins, destinations, trips, strict=True))
        if not is_missing(amount) and origin not in margins[0] and destination not in margins[1]
    ]
    columns = {"origin": origins, "destination": destinations, "trips": trips}
    return Records(table.input, dict(columns), table.places, table.usual_mark).select(np.array(rows, np.intp))


def _margins(names: Iterable[str]) -> set[str]:
    return {name for name in names if _MARGIN.fullmatch(name)}


def _header(cells: Sequence[str]) -> Sequence[str] | None:
    """The usual names, or a matrix's zones after a corner that is empty or holds a heading."""
    corner, zones = cells[0], [cell for cell in cells[1:] if not _MARGIN.fullmatch(cell)]
    while zones[-1:] == [""]:
        zones.pop()
    is_heading = set(vocabulary.words(corner)) & _CORNERS or (
        len(zones) > 2 and all(plain_id(zone).isdigit() for zone in zones)
    )
    if len(zones) > 1 and all(zones) and (not corner or (is_heading and not is_number(corner))):
        return ()
    return vocabulary.find_ends(cells)


def _is_matrix(table: Records) -> bool:
    corner, *zones = table.columns
    return len(zones) > 1 and 2 * len(
        set(map(plain_id, zones)) & set(map(plain_id, table.text(corner)))
    ) >= min(len(zones), len(table))


def _unfolded(matrix: Records) -> Records:
    """Rows are origins. An empty cell has no trips, and the totals in the margins aren't zones."""
    corner, *zones = matrix.columns
    margins = _margins([*zones, *matrix.text(corner)])
    entries = [
        ({"origin": origin, "destination": zone, "trips": trips}, matrix.place(row))
        for row, origin in enumerate(matrix.text(corner))
        for zone in zones
        if not is_missing(trips := matrix.cell(zone, row)) and origin not in margins and zone not in margins
    ]
    if not entries:
        raise matrix.input.error("there are no trips in it.")
    table = Records.of(matrix.input, *zip(*entries, strict=True))
    table.usual_mark = matrix.usual_mark
    return table


def _list_columns(table: Records, has_header: bool) -> Sequence[str]:
    names = list(table.columns)
    if not has_header and len(names) == 3:
        return names
    ends = vocabulary.find_ends(names)
    others = [name for name in names if name not in (ends or ())]
    candidates = (
        [name for name in others if vocabulary.key(name) in _TRIPS]
        or [name for name in others if set(vocabulary.words(name)) & set(_TRIPS)]
        or [
            name
            for name in others
            if vocabulary.key(name) in ("value", "weight", "amount", "n")
            or (len(names) == 3 and not vocabulary.is_length(name))
        ]
    )
    if ends is None or len(candidates) != 1:
        raise table.input.error(
            f"can't tell the trips from the columns {listed(names)}. "
            "Name three of them origin, destination and trips, and no other like those."
        )
    return [*ends, candidates[0]]


def _nodes(table: Records, column: str, zones: Zones) -> Indices:
    cells, found = table.text(column), dict[str, int]()
    for name in dict.fromkeys(cells):
        try:
            found[name] = zones.node(name)
        except InputError as error:
            raise table.input.error(
                f"the {column} zone {quoted(name)} {error}", table.place(cells.index(name))
            ) from None
    return np.array([found[name] for name in cells], dtype=np.int32)


def _summed(origins: Indices, destinations: Indices, trips: Floats, node_count: int) -> Demand:
    pairs, pair_of = np.unique(origins.astype(np.int64) * node_count + destinations, return_inverse=True)
    starts, ends = np.divmod(pairs, node_count)
    return Demand(
        starts.astype(np.int32), ends.astype(np.int32), np.bincount(pair_of, trips).astype(np.float64)
    )
