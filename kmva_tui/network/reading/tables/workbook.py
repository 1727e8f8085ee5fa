"""The sheets of an Excel workbook as rows of text."""

import warnings
from io import BytesIO
from typing import Any
from zipfile import ZipFile

import openpyxl

from kmva_tui.errors import InputError, did_you_mean
from kmva_tui.network.reading import limits
from kmva_tui.network.reading.inputs import InputFile, quoted
from kmva_tui.network.reading.tables.headers import HeaderTest, Row, find_header
from kmva_tui.network.reading.tables.records import as_cell, listed

Sheets = dict[str, list[Row]]


def read_sheets(file: InputFile) -> Sheets:
    """Those that aren't empty. Formulas give the values that the spreadsheet last saved."""
    file.unit = "row"
    try:
        _check_archive(file)
        with warnings.catch_warnings(action="ignore"):  # They are about styles and other parts left unread.
            sheets = _sheets(file.data)
    except InputError:
        raise
    except (
        Exception
    ) as error:  # Damage surfaces as almost any exception of zipfile, the XML parser or openpyxl.
        raise file.error("this isn't a readable workbook. Save it again as .xlsx or CSV.") from error
    if not sheets:
        raise file.error("every sheet is empty.")
    return sheets


def choose_sheet(file: InputFile, sheets: Sheets, test: HeaderTest) -> str:
    if (asked := file.options.sheet) is not None:
        if found := [name for name in sheets if name.casefold() == asked.casefold()]:
            return found[0]
        hint = did_you_mean(asked, sheets)
        raise file.error(
            f"there is no sheet {quoted(asked)} with data.{hint} The sheets are {listed(sheets)}."
        )
    candidates = [name for name, rows in sheets.items() if find_header(rows, test)] or list(sheets)
    if len(candidates) > 1:
        cure = "Choose with --sheet." if file.can_skip else "Save the right one as a file of its own."
        raise file.error(f"the table could be on any of the sheets {listed(candidates)}. {cure}")
    return candidates[0]


def _check_archive(file: InputFile) -> None:
    with ZipFile(BytesIO(file.data)) as archive:
        members = archive.infolist()
    if not any(member.filename.startswith("xl/") for member in members):
        raise file.error(
            "this is an archive, which kmva doesn't read. Unpack it and open the network's file."
        )
    if sum(member.file_size for member in members) > (limit := limits.unpacked_limit(len(file.data))):
        raise file.error(limits.too_large(limit))


def _sheets(data: bytes) -> Sheets:
    # openpyxl parses with defusedxml when that is installed, so entities don't expand.
    workbook = openpyxl.load_workbook(BytesIO(data), read_only=True, data_only=True)
    sheets: Sheets = {}
    for sheet in workbook.worksheets:
        sheet.reset_dimensions()  # Some programs record a wrong size, which would hide rows.
        rows = (Row(at, list(map(_text, cells))) for at, cells in enumerate(sheet.iter_rows(), 1))
        if filled := [row for row in rows if any(row.cells)]:
            sheets[sheet.title] = _squared(filled)
    return sheets


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    if type(value) is int and set(cell.number_format) == {"0"}:
        return f"{value:0{len(cell.number_format)}}"  # The sheet shows 007.
    return as_cell(value)


def _squared(rows: list[Row]) -> list[Row]:
    """Without the empty margin on the left, and all as wide as the widest."""
    start = min(next(at for at, cell in enumerate(row.cells) if cell) for row in rows)
    stop = max(row.filled for row in rows)
    return [Row(row.line, [*row.cells, *[""] * (stop - len(row.cells))][start:stop]) for row in rows]
