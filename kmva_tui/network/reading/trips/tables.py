"""Trip tables: a list of origins, destinations and trips, a matrix, or a format with trips of its own."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from kmva_tui.errors import InputError
from kmva_tui.network.demand import NEAREST, Demand
from kmva_tui.network.model import Floats, Indices, Network
from kmva_tui.network.read_options import ReadOptions
from kmva_tui.network.reading.detection import HDF5, foreign_kind, is_sndlib
from kmva_tui.network.reading.inputs import InputFile, plain_name, quoted
from kmva_tui.network.reading.lengths import amounts
from kmva_tui.network.reading.nodes import plain_id
from kmva_tui.network.reading.sndlib_text import sndlib_items
from kmva_tui.network.reading.tables import vocabulary
from kmva_tui.network.reading.tables.delimited import read_table
from kmva_tui.network.reading.tables.grid import to_records
from kmva_tui.network.reading.tables.numerals import is_missing, is_number
from kmva_tui.network.reading.tables.records import Records, listed
from kmva_tui.network.reading.trips.matrices import CORNERS, is_matrix, margins, unfolded
from kmva_tui.network.reading.trips.origins import TRIPS, is_origins_header, origin_columns
from kmva_tui.network.reading.trips.tntp import read_trips
from kmva_tui.network.reading.trips.zones import Naming, Zones
from kmva_tui.text import count

_TRIP_FILE = re.compile(r"(?i)(_trips\.tntp|^demand\.csv)(\.(gz|bz2|xz))?$")
_TNTP = re.compile(
    r"^\s*<(number of|total od|end of)|\A\s*origin[ \t]+\d+\s+\d+\s*:", re.IGNORECASE | re.MULTILINE
)


def read_demand(
    path: Path, network: Network, *, to_nearest: bool = False, content: bytes | None = None
) -> Demand:
    """Repeated pairs are summed. Pairs without trips, and trips within one zone, are dropped."""
    given = network.reading.options  # the two files usually come from one program
    options, matrix = ReadOptions(encoding=given.encoding, decimal=given.decimal), None
    if path.is_dir() and len(found := [each for each in path.iterdir() if _TRIP_FILE.search(each.name)]) == 1:
        path = found[0]
    if ".omx#" in path.name.lower() and not path.exists():
        name, _, matrix = path.name.rpartition("#")
        path = path.with_name(name)
    table, naming = _read(
        InputFile(path, options, can_skip=False, content=content), matrix, to_nearest=to_nearest
    )
    trips = amounts(table, "trips", "number of trips")
    if np.isinf(trips).any():
        raise table.input.error("the number of trips is infinite.", table.place(int(trips.argmax())))
    if not trips.all():
        table, trips = table.select(np.flatnonzero(trips)), trips[trips > 0]
    zones = Zones(
        network, {*table.text("origin"), *(() if to_nearest else table.text("destination"))}, naming
    )
    origins = _ends(table, "origin", zones)
    destinations = np.full_like(origins, NEAREST) if to_nearest else _ends(table, "destination", zones)
    apart = origins != destinations
    if not apart.any():
        raise table.input.error("there are no trips between two different nodes.")
    notices = [*table.input.notices, *zones.notices]
    if to_nearest and any(table.text("destination")):
        notices.append("The trips' own destinations are left aside: each goes to the nearest place.")
    if zones.areas:
        several = count(len(zones.areas), "zone")
        notices.append(f"Trips start and end at the nearest node of a zone that has several ({several}).")
    demand = _summed(origins[apart], destinations[apart], trips[apart])
    return replace(demand, notices=tuple(notices), areas=tuple(zones.areas))


def _read(file: InputFile, matrix: str | None, *, to_nearest: bool) -> tuple[Records, Naming]:
    """The columns origin, destination and trips, and what the file says that it names."""
    header = _header_of_origins if to_nearest else _header
    if advice := foreign_kind(file.path, file.data[:2000]):
        raise file.error(advice)
    if file.data.startswith(HDF5) or plain_name(file.path).endswith(".omx"):
        from kmva_tui.network.reading.trips.omx import read_omx

        return _without_margins(read_omx(file, matrix)), None
    if file.data.startswith(b"PK\x03\x04"):
        from kmva_tui.network.reading.tables.workbook import choose_sheet, read_sheets

        sheets = read_sheets(file)
        table, has_header = to_records(file, sheets[choose_sheet(file, sheets, header)], header)
    elif is_sndlib(file.text):
        return _sndlib_demands(file), "nodes"
    elif plain_name(file.path).endswith(".tntp") or _TNTP.search(file.text[:2000]):
        return read_trips(file), None
    else:
        table, has_header = read_table(file, header)
    if not len(table):
        raise file.error("there are no trips in it.")
    if has_header and is_matrix(table):
        return unfolded(table), _naming(next(iter(table.columns)))
    if to_nearest and not (
        vocabulary.find_ends(list(table.columns)) if has_header else len(table.columns) == 3
    ):
        origin, trips = origin_columns(table)
        return _listed_trips(table, origin, None, trips), _naming(origin)
    names = _list_columns(table, has_header)
    return _listed_trips(table, *names), _naming(names[0])


def _naming(heading: str) -> Naming:
    return (
        "zones" if re.search("zone|taz", heading.lower()) else "nodes" if "node" in heading.lower() else None
    )


def _sndlib_demands(file: InputFile) -> Records:
    demands = [item for item in sndlib_items(file) if item.tag == "demand"]
    keys = {"origin": "source", "destination": "target", "trips": "trips"}
    columns = {name: [item.values.get(key, "") for item in demands] for name, key in keys.items()}
    return Records(file, dict(columns), [item.line for item in demands])


def _listed_trips(table: Records, start: str, end: str | None, amount: str) -> Records:
    """A blank has no trips, and a row of totals isn't a pair."""
    origins, trips = table.text(start), table.text(amount)
    destinations = [""] * len(table) if end is None else table.text(end)
    subtotals = _subtotals(table, start, end, amount)
    rows = [row for row, cell in enumerate(trips) if not is_missing(cell) and row not in subtotals]
    columns = {"origin": origins, "destination": destinations, "trips": trips}
    pairs = Records(table.input, dict(columns), table.places, table.usual_mark)
    return _without_margins(pairs.select(np.array(rows, np.intp)))


def _without_margins(table: Records) -> Records:
    origins, destinations = table.text("origin"), table.text("destination")
    if not (totals := margins({*origins, *destinations})):
        return table
    return table.select(
        np.flatnonzero([totals.isdisjoint(pair) for pair in zip(origins, destinations, strict=True)])
    )


def _subtotals(table: Records, start: str, end: str | None, amount: str) -> set[int]:
    """Rows for `All` modes or periods, beside the rows that they add up."""
    pairs, rows = list(zip(table.text(start), table.text(end or start), strict=True)), set[int]()
    for column in table.columns.keys() - {start, end, amount}:
        if totals := margins(set(cells := table.text(column))):
            split = {pair for pair, cell in zip(pairs, cells, strict=True) if cell not in totals}
            rows.update(row for row, cell in enumerate(cells) if cell in totals and pairs[row] in split)
    return rows


def _header(cells: Sequence[str]) -> Sequence[str] | None:
    """The usual names, or a matrix's zones after a corner that is empty or holds a heading."""
    corner, zones = cells[0], [cell for cell in cells[1:] if not margins([cell])]
    while zones[-1:] == [""]:
        zones.pop()
    is_heading = set(vocabulary.words(corner)) & CORNERS or (
        len(zones) > 2 and all(plain_id(zone).isdigit() for zone in zones)
    )
    if len(zones) > 1 and all(zones) and (not corner or (is_heading and not is_number(corner))):
        return ()
    return vocabulary.find_ends(cells)


def _header_of_origins(cells: Sequence[str]) -> Sequence[str] | None:
    return () if is_origins_header(cells) and not vocabulary.find_ends(cells) else _header(cells)


def _list_columns(table: Records, has_header: bool) -> Sequence[str]:
    names = list(table.columns)
    if not has_header and len(names) == 3:
        return names
    ends = vocabulary.find_ends(names)
    others = [name for name in names if name not in (ends or ())]
    candidates = (
        [name for name in others if vocabulary.key(name) in TRIPS]
        or [name for name in others if set(vocabulary.words(name)) & set(TRIPS)]
        or [
            name
            for name in others
            if vocabulary.key(name) in ("value", "weight", "amount", "n")
            or (len(names) == 3 and not vocabulary.is_length(name))
        ]
    )
    if ends is None and has_header and is_origins_header(names):
        raise table.input.error("it has origins but no destinations. Say where they go with --nearest.")
    if ends is None or len(candidates) != 1:
        raise table.input.error(
            f"can't tell the trips from the columns {listed(names)}. "
            "Name three of them origin, destination and trips, and no other like those."
        )
    return [*ends, candidates[0]]


def _ends(table: Records, column: str, zones: Zones) -> Indices:
    cells, found = table.text(column), dict[str, int]()
    for name in dict.fromkeys(cells):
        try:
            found[name] = zones.end(name)
        except InputError as error:
            raise table.input.error(
                f"the {column} zone {quoted(name)} {error}", table.place(cells.index(name))
            ) from None
    return np.array([found[name] for name in cells], dtype=np.int32)


def _summed(origins: Indices, destinations: Indices, trips: Floats) -> Demand:
    span = int(destinations.max()) + 1 - NEAREST
    pairs, pair_of = np.unique(
        origins.astype(np.int64) * span + (destinations - NEAREST), return_inverse=True
    )
    starts, ends = np.divmod(pairs, span)
    totals = np.bincount(pair_of, trips).astype(np.float64)
    return Demand(starts.astype(np.int32), (ends + NEAREST).astype(np.int32), totals)
