"""Excel workbooks: one sheet of links, and perhaps one of nodes."""

from kmva_tui.network.read_options import ReadOptions
from kmva_tui.network.reading.inputs import Input, InputFile
from kmva_tui.network.reading.links import header_test, raw_from_links
from kmva_tui.network.reading.node_tables import NODE_WORDS, add_node_table, node_header
from kmva_tui.network.reading.raw_network import RawNetwork
from kmva_tui.network.reading.tables import vocabulary
from kmva_tui.network.reading.tables.grid import to_records
from kmva_tui.network.reading.tables.workbook import choose_sheet, read_sheets


def read(file: InputFile) -> RawNetwork:
    sheets, test = read_sheets(file), header_test(file.options)
    file.details["sheet"] = chosen = choose_sheet(file, sheets, test)
    raw = raw_from_links("xlsx", *to_records(file, sheets.pop(chosen), test))
    if name := vocabulary.find(sheets, NODE_WORDS):
        with file.optional(name):
            sheet = Input(name, ReadOptions(), can_skip=False)
            sheet.unit = file.unit
            add_node_table(to_records(sheet, sheets[name], node_header)[0], raw.ends.nodes)
    return raw
