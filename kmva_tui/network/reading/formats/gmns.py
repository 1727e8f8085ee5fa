"""GMNS, the General Modeling Network Specification: link.csv, with node.csv and config.csv beside it."""

from contextlib import suppress

from kmva_tui.errors import InputError
from kmva_tui.network.reading.inputs import InputFile
from kmva_tui.network.reading.links import header_test, raw_from_links
from kmva_tui.network.reading.node_tables import add_node_file
from kmva_tui.network.reading.raw_network import RawNetwork
from kmva_tui.network.reading.tables.delimited import read_table


def read(file: InputFile) -> RawNetwork:
    raw = raw_from_links("gmns", *read_table(file, header_test(file.options)))
    raw.weight = raw.arcs.find(("length",))
    add_node_file(file, raw.ends.nodes, _crs(file))
    return raw


def _crs(file: InputFile) -> str:
    """The coordinate system, where config.csv names it. Nothing else depends on that file."""
    if path := file.beside("config.csv"):
        with suppress(InputError):
            config, _ = read_table(file.companion(path), lambda cells: ["crs"] if "crs" in cells else None)
            if column := config.find(("crs",)):
                return config.cell(column, 0)
    return ""
