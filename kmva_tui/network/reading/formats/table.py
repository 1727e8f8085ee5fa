"""CSV, TSV and edge lists."""

import ast
import re

from kmva_tui.network.reading.inputs import InputFile, quoted
from kmva_tui.network.reading.lines.layers import raw_from_lines
from kmva_tui.network.reading.lines.wkt import take_wkt
from kmva_tui.network.reading.links import end_columns, header_test, raw_from_links
from kmva_tui.network.reading.node_tables import add_node_file
from kmva_tui.network.reading.raw_network import RawNetwork
from kmva_tui.network.reading.tables.delimited import read_table
from kmva_tui.network.reading.tables.headers import HeaderTest
from kmva_tui.network.reading.tables.records import Records, as_cell

# What networkx.write_edgelist writes by default: a b {'weight': 3}
_WITH_ATTRIBUTES = re.compile(r"([^\s,]+)[\s,]+([^\s,]+)[\s,]+(\{.*\})\s*")


def read(file: InputFile) -> RawNetwork:
    first = re.search(r"(?m)^[^#\n].*", file.text)
    if first and _WITH_ATTRIBUTES.fullmatch(first[0]):
        raw = raw_from_links("table", _networkx_edges(file))
    else:
        table, has_header = read_table(file, _header_test(file))
        if not end_columns(table) and (drawn := take_wkt(table)) is not None:
            return raw_from_lines("layer", table, *drawn)
        raw = raw_from_links("table", table, has_header)
    add_node_file(file, raw.ends.nodes)
    return raw


def _header_test(file: InputFile) -> HeaderTest:
    """A GIS saves a layer as CSV with a column of lines, and no ends."""
    names_ends = header_test(file.options)
    return lambda cells: (
        names_ends(cells)
        or [cell for cell in cells if cell.lower() in ("wkt", "geometry", "geom", "the_geom")]
        or None
    )


def _networkx_edges(file: InputFile) -> Records:
    rows, lines = [], []
    for line, text in file.lines():
        match = _WITH_ATTRIBUTES.fullmatch(text)
        if match and (attributes := _attributes(match[3])) is not None:
            rows.append(attributes | {"u": match[1], "v": match[2]})
            lines.append(line)
        elif not text.startswith("#"):
            file.reject(line, f"expected two nodes and a dictionary, found {quoted(text)}")
    return Records.of(file, rows, lines)


def _attributes(text: str) -> dict[str, str] | None:
    try:
        value = ast.literal_eval(re.sub(r"np\.\w+\(([^()]*)\)", r"\1", text))
    except (ValueError, SyntaxError, TypeError, RecursionError):
        return None
    return {str(name): as_cell(cell) for name, cell in value.items()} if isinstance(value, dict) else None
