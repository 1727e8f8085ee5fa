"""Text split into rows at whichever separator makes a table of it."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from io import StringIO
from itertools import islice

from kmva_tui.errors import InputError
from kmva_tui.network.reading.inputs import InputFile
from kmva_tui.network.reading.tables.grid import to_records
from kmva_tui.network.reading.tables.headers import SAMPLE_ROWS, HeaderTest, Row, find_header, usual_width
from kmva_tui.network.reading.tables.numerals import evident_mark, is_number
from kmva_tui.network.reading.tables.records import Records

_SEPARATORS = {"\t": "tab", ";": "semicolon", ",": "comma", "|": "bar", " ": "spaces"}
_SPACED_CELL = re.compile(r'"([^"]*)"(?!\S)|\'([^\']*)\'(?!\S)|(\S+(?: [(\[][^\s()\[\]]*[)\]])?)')
_QUOTING_COMMENT = re.compile(r'(?m)^[ \t]*(?:#|%|//).*".*$')


def read_table(file: InputFile, test: HeaderTest) -> tuple[Records, bool]:
    """The table, and whether it has a header."""
    text = file.text
    separator = max(_SEPARATORS, key=lambda separator: _merit(file, text[: 2**20], separator, test))
    file.details["separator"] = _SEPARATORS[separator]
    rows = list(_rows(file, text, separator))
    _check_last_row(file, rows)
    if separator in " \t" and _lacks_corner(file, rows):
        rows[0].cells.insert(0, "")
    records, has_header = to_records(file, rows, test, spaced=separator == " ")
    records.usual_mark = _usual_mark(rows[:SAMPLE_ROWS], separator)
    return records, has_header


def _merit(file: InputFile, head: str, separator: str, test: HeaderTest) -> tuple[float, ...]:
    """A known header counts most, then rows of one width. Ties go to the earlier separator."""
    sample: list[Row] = []
    with suppress(InputError):  # The rows before a fault still tell.
        sample.extend(islice(_rows(file, head, separator), SAMPLE_ROWS))
    header = find_header(sample, test)
    body = [row for row in sample[header.at + 1 if header else 0 :] if not row.is_comment]
    width = len(header.names) if header else usual_width(body)
    if width < 2 or (separator == " " and not header and _hides_separators(body)):
        return (0,)
    if header:
        # Rows may leave out their empty cells at the end.
        return 2, sum(1 < row.filled <= width and (separator != " " or row.filled == width) for row in body)
    # Names hold spaces far more often than tabs.
    by_tabs = separator == "\t" and (width > 2 or not is_number(body[0].cells[-1]))
    return 1, sum(len(row.cells) == width for row in body), by_tabs, width


def _hides_separators(rows: list[Row]) -> bool:
    hiding = [any(re.search("[,;|]", cell) and not is_number(cell) for cell in row.cells) for row in rows]
    return sum(hiding) > len(rows) / 2


def _rows(file: InputFile, text: str, separator: str) -> Iterator[Row]:
    rows = _spaced_rows(text) if separator == " " else _delimited_rows(file, text, separator)
    return (row for row in rows if any(row.cells))


def _spaced_rows(text: str) -> Iterator[Row]:
    for line, row in enumerate(text.split("\n"), 1):
        yield Row(line, ["".join(groups).strip() for groups in _SPACED_CELL.findall(row)])


def _delimited_rows(file: InputFile, text: str, separator: str) -> Iterator[Row]:
    csv.field_size_limit(2**31 - 1)  # A road's geometry can fill one cell with megabytes.
    if '"' in text:
        # Strict reading is what catches an unclosed quote, but it also refuses padding after a closed one.
        text = re.sub(rf'(?m)" +(?=[{separator}]|$)', '"', text)
        text = _QUOTING_COMMENT.sub(lambda line: line[0] if _is_one_row(line[0], separator) else "", text)
    reader = csv.reader(StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    line = 1
    try:
        for cells in reader:
            yield Row(line, [cell.strip() for cell in cells])
            line = reader.line_num + 1
    except csv.Error:
        raise file.error(
            "a quote isn't closed where its cell ends. Correct it, or copy the file again.", line
        ) from None


def _is_one_row(line: str, separator: str) -> bool:
    """If a comment isn't, its stray quote would swallow the rows below."""
    try:
        next(csv.reader([line], delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        return False
    return True


def _lacks_corner(file: InputFile, rows: list[Row]) -> bool:
    """R, and matrices aligned with spaces, have no heading over the column that names the rows."""
    widths = {len(row.cells) for row in rows[1:]}
    return (
        bool(widths)
        and file.text[0] in '" '
        and widths == {len(rows[0].cells) + 1}
        and not rows[0].is_comment
    )


def _check_last_row(file: InputFile, rows: list[Row]) -> None:
    """A table has no count to check. Only a last row without all its fields or a line end betrays a cut."""
    if len(rows) < 3 or file.text.endswith("\n") or rows[-1].is_comment:
        return
    if len(rows[-1].cells) < min(len(row.cells) for row in rows[-SAMPLE_ROWS:-1][1:]):
        file.reject(
            rows.pop().line, "the last row lacks fields, so the file seems cut short", "Copy it again"
        )


def _usual_mark(rows: list[Row], separator: str) -> str:
    if separator == ",":
        return "."
    mark = evident_mark(cell for row in rows if not row.is_comment for cell in row.cells[2:])
    return mark or ("," if separator == ";" else ".")
