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
from kmva_tui.network.reading.zips import check_members

BYTES_PER_CELL = 10
"""A sheet's XML is that much wordier than CSV."""
EMPTY_CELLS_WALKED = 4

Sheets = dict[str, list[Row]]


def read_sheets(file: InputFile) -> Sheets:
    """Those that aren't empty. Formulas give the values that the spreadsheet last saved."""
    file.unit = "row"
    try:
        _check_archive(file)
        with warnings.catch_warnings(action="ignore"):  # They are about styles and other parts left unread.
            sheets = _sheets(file)
    except (InputError, MemoryError):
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
        check_members(file, archive, members)
    file.most_cells = limits.most_cells(sum(member.file_size for member in members) // BYTES_PER_CELL)


def _sheets(file: InputFile) -> Sheets:
    # openpyxl parses with defusedxml when that is installed, so entities don't expand.
    workbook = openpyxl.load_workbook(BytesIO(file.data), read_only=True, data_only=True)
    sheets, walked = Sheets(), 0
    for sheet in workbook.worksheets:
        sheet.reset_dimensions()  # Some programs record a wrong size, which would hide rows.
        rows: dict[int, dict[int, str]] = {}
        for line, cells in enumerate(sheet.iter_rows(), 1):
            # openpyxl fills in every gap before a cell or a row.
            if (walked := walked + len(cells) + 1) > EMPTY_CELLS_WALKED * file.most_cells:
                raise file.error(
                    "its cells lie so far apart that they pass the limit for a file of its size.", line
                )
            if filled := {
                at: text for at, cell in enumerate(cells) if cell.value is not None and (text := _text(cell))
            }:
                rows[line] = filled
        if rows:
            sheets[sheet.title] = _squared(file, rows)
    return sheets


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    if type(value) is int and set(cell.number_format) == {"0"}:
        return f"{value:0{len(cell.number_format)}}"  # The sheet shows 007.
    return as_cell(value)


def _squared(file: InputFile, rows: dict[int, dict[int, str]]) -> list[Row]:
    """Without the columns that are empty throughout, so that a stray cell far to the right adds only one."""
    columns = sorted({at for cells in rows.values() for at in cells})
    file.check_table(len(rows), len(columns))
    return [Row(line, [cells.get(at, "") for at in columns]) for line, cells in rows.items()]
