"""Excel workbooks: one sheet of links, and perhaps one of nodes."""

from kmva_tui.network.read_options import ReadOptions
from kmva_tui.network.reading.draft import Draft
from kmva_tui.network.reading.inputs import Input, InputFile
from kmva_tui.network.reading.links import draft_links, header_test
from kmva_tui.network.reading.node_tables import NODE_WORDS, add_node_table, node_header
from kmva_tui.network.reading.tables import vocabulary
from kmva_tui.network.reading.tables.grid import to_records
from kmva_tui.network.reading.tables.workbook import choose_sheet, read_sheets


def read(file: InputFile) -> Draft:
    sheets, test = read_sheets(file), header_test(file.options)
    file.details["sheet"] = chosen = choose_sheet(file, sheets, test)
    draft = draft_links("xlsx", *to_records(file, sheets.pop(chosen), test))
    if name := vocabulary.find(sheets, NODE_WORDS):
        with file.optional(name):
            sheet = Input(name, ReadOptions(), can_skip=False)
            sheet.unit = file.unit
            add_node_table(to_records(sheet, sheets[name], node_header)[0], draft.ends.nodes)
    return draft
