"""GMNS, the General Modeling Network Specification: link.csv, and the tables beside it."""

import re
from contextlib import suppress

from kmva_tui.errors import InputError
from kmva_tui.network.reading.inputs import InputFile
from kmva_tui.network.reading.links import header_test, raw_from_links
from kmva_tui.network.reading.node_tables import add_node_file
from kmva_tui.network.reading.nodes import plain_id
from kmva_tui.network.reading.raw_network import RawNetwork
from kmva_tui.network.reading.tables.delimited import read_table
from kmva_tui.network.reading.tables.records import Records


def read(file: InputFile) -> RawNetwork:
    raw = raw_from_links("gmns", *read_table(file, header_test(file.options)))
    raw.weight = raw.arcs.find(("length",))
    add_node_file(file, raw.ends.nodes, next(iter(_beside(file, "config", "crs", "crs")), ""))
    groups = _beside(file, "use_group", "use_group", "uses")
    file.mode_names = {group.lower(): re.findall(r"\w+", uses) for group, uses in groups.items()}
    if column := raw.arcs.find(("geometryid",)):
        _add_geometry(raw.arcs, column, _beside(file, "geometry", "geometry_id", "geometry"))
    return raw


def _add_geometry(arcs: Records, column: str, lines: dict[str, str]) -> None:
    if lines:
        rows = zip(arcs.take("geometry"), arcs.text(column), strict=True)
        arcs.columns["geometry"] = [own or lines.get(plain_id(key), "") for own, key in rows]


def _beside(file: InputFile, name: str, keys: str, values: str) -> dict[str, str]:
    """Two columns of a table that the network can do without."""
    if path := file.beside(f"{name}.csv"):
        with suppress(InputError):
            table, _ = read_table(file.companion(path), lambda cells: [keys] if keys in cells else None)
            if keys in table.columns and values in table.columns:
                return dict(zip(map(plain_id, table.text(keys)), table.text(values), strict=True))
    return {}
