"""Trip tables: TNTP's, a list of origins, destinations and trips, or a matrix."""

import re
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

import numpy as np

from kmva_tui.errors import InputError
from kmva_tui.network.demand import Demand
from kmva_tui.network.model import Floats, Indices, Network
from kmva_tui.network.reading.detection import foreign_kind
from kmva_tui.network.reading.inputs import InputFile, plain_name, quoted
from kmva_tui.network.reading.lengths import amounts
from kmva_tui.network.reading.nodes import composed
from kmva_tui.network.reading.options import ReadOptions
from kmva_tui.network.reading.tables import vocabulary
from kmva_tui.network.reading.tables.delimited import read_table
from kmva_tui.network.reading.tables.grid import to_records
from kmva_tui.network.reading.tables.numerals import is_number
from kmva_tui.network.reading.tables.records import Records, listed
from kmva_tui.network.reading.trips.tntp import read_trips

_TRIPS = ("trips", "demand", "flow", "volume", "od", "odflow", "count", "passengers", "vehicles", "total")
_CORNERS = {"origin", "from", "zone", "zones", "taz", "o", "od"}
_MARGINS = {"total", "sum"}
_TNTP = re.compile(
    r"^\s*<(number of|total od|end of)|\A\s*origin[ \t]+\d+\s+\d+\s*:", re.IGNORECASE | re.MULTILINE
)


def read_demand(path: Path, network: Network) -> Demand:
    """Repeated pairs are summed. Pairs without trips, and trips within one node, are dropped."""
    given = network.reading.options  # the two files usually come from one program
    options = ReadOptions(encoding=given.encoding, decimal=given.decimal)
    table, by_zone = _read(InputFile(path, options, can_skip=False))
    trips = amounts(table, "trips", "number of trips")
    if np.isinf(trips).any():
        raise table.input.error("the number of trips is infinite.", table.place(int(trips.argmax())))
    rows = np.flatnonzero(trips)
    zones = _Zones(network, table, by_zone)
    origins, destinations = zones.nodes("origin", rows.tolist()), zones.nodes("destination", rows.tolist())
    apart = origins != destinations
    if not apart.any():
        raise table.input.error("there are no trips between two different nodes.")
    return _summed(origins[apart], destinations[apart], trips[rows][apart], network.node_count)


def _read(file: InputFile) -> tuple[Records, bool]:
    """The columns origin, destination and trips, and whether the file says that it names zones."""
    if advice := foreign_kind(file.path, file.data[:2000]):
        raise file.error(advice)
    if file.data.startswith(b"PK\x03\x04"):
        from kmva_tui.network.reading.tables.workbook import choose_sheet, read_sheets

        sheets = read_sheets(file)
        table, has_header = to_records(file, sheets[choose_sheet(file, sheets, _header)], _header)
    elif plain_name(file.path).endswith(".tntp") or _TNTP.search(file.text[:2000]):
        return read_trips(file), False
    else:
        table, has_header = read_table(file, _header)
    if not len(table):
        raise file.error("there are no trips in it.")
    if has_header and _is_matrix(table):
        return _unfolded(table), False
    names = _list_columns(table, has_header)
    columns = dict(zip(("origin", "destination", "trips"), map(table.text, names), strict=True))
    by_zone = bool(re.search("zone|taz", names[0].lower()))
    return Records(file, dict(columns), table.places, table.usual_mark), by_zone


def _header(cells: Sequence[str]) -> Sequence[str] | None:
    """The usual names, or a matrix's zones after a corner that is empty or holds a heading."""
    corner, zones = cells[0], [cell for cell in cells[1:] if cell.lower() not in _MARGINS]
    is_heading = set(vocabulary.words(corner)) & _CORNERS or (len(zones) > 2 and all(map(str.isdigit, zones)))
    if len(zones) > 1 and all(zones) and (not corner or (is_heading and not is_number(corner))):
        return ()
    return vocabulary.find_ends(cells)


def _is_matrix(table: Records) -> bool:
    corner, *zones = table.columns
    return len(zones) > 1 and 2 * len(set(zones) & set(table.text(corner))) >= min(len(zones), len(table))


def _unfolded(matrix: Records) -> Records:
    """Rows are origins. An empty cell has no trips, and the totals in the margins aren't zones."""
    corner, *zones = matrix.columns
    entries = [
        ({"origin": origin, "destination": zone, "trips": trips}, matrix.place(row))
        for row, origin in enumerate(matrix.text(corner))
        for zone in zones
        if (trips := matrix.cell(zone, row)) not in ("", "-")
        and not {origin.lower(), zone.lower()} & _MARGINS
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


class _Zones:
    """Finds the node that a trip table means: by id or unique label or, in GMNS, by the node's zone_id."""

    def __init__(self, network: Network, table: Records, by_zone: bool) -> None:
        self.network, self.table = network, table
        self.zone_ids = network.node_columns.get("zone_id") if by_zone else None

    @cached_property
    def _by_id(self) -> dict[str, int]:
        return {node_id: node for node, node_id in enumerate(self.network.node_ids)}

    def nodes(self, column: str, rows: list[int]) -> Indices:
        cells = self.table.text(column)
        found: dict[str, int] = {}
        for row in rows:
            if cells[row] not in found:
                try:
                    found[cells[row]] = self._node(composed(cells[row]))
                except InputError as error:
                    cause = f"the {column} zone {quoted(cells[row])} isn't in the network. {error}"
                    raise self.table.input.error(cause, self.table.place(row)) from None
        return np.array([found[cells[row]] for row in rows], dtype=np.int32)

    def _node(self, name: str) -> int:
        node = self._by_id.get(name, self._by_id.get(name.removesuffix(".0")))
        if self.zone_ids is not None and name.isdecimal():
            members: list[int] = np.flatnonzero(self.zone_ids == float(name)).tolist()
            if node is not None and node in members:
                return node
            if len(members) != 1:
                raise InputError(f"{len(members)} nodes have that zone_id, and trips need exactly one.")
            return members[0]
        return self.network.find_node(name) if node is None else node


def _summed(origins: Indices, destinations: Indices, trips: Floats, node_count: int) -> Demand:
    pairs, pair_of = np.unique(origins.astype(np.int64) * node_count + destinations, return_inverse=True)
    starts, ends = np.divmod(pairs, node_count)
    return Demand(
        starts.astype(np.int32), ends.astype(np.int32), np.bincount(pair_of, trips).astype(np.float64)
    )
