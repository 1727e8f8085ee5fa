"""From the rows of a sheet or a text file to records, leaving out titles, comments and footers."""

import re
from collections.abc import Sequence

from kmva_tui.network.reading.inputs import Input, quoted
from kmva_tui.network.reading.tables.headers import (
    COMMENT_MARKS,
    SAMPLE_ROWS,
    HeaderTest,
    Row,
    find_header,
    first_data,
    unknown_header,
    usual_width,
)
from kmva_tui.network.reading.tables.numerals import is_number
from kmva_tui.network.reading.tables.records import Records, distinct_names
from kmva_tui.text import count

_UNIT = re.compile(
    r"(?i)[(\[]\D*[)\]]|[-–%€$£]|(in )?(k?m|mi|ft|h|hrs?|m?s|secs?|mins?|(kilo)?met(re|er)s?|miles?|feet"
    r"|hours?|minutes?|seconds?|veh|pcu|trips|[kmg]bps|[kmg]bit|mph|kph|eur|usd|gbp"
    r"|id|node|name|text|units?)(/\w+)?"
)


def to_records(
    input: Input, rows: list[Row], test: HeaderTest, *, spaced: bool = False
) -> tuple[Records, bool]:
    """The table, and whether it has a header. Where spaces delimit, no cell can be empty or left out."""
    header = find_header(rows, test) or unknown_header(rows)
    if header:
        names, body = header.names, rows[header.at + 1 :]
        # Files joined end to end repeat their header.
        body = [row for row in body if row.cells != rows[header.at].cells]
        _report_ignored(input, rows[: header.at], len(names))
        if len(body) > 1 and _holds_units(body[0]):
            input.details["units"] = ", ".join(filter(None, body.pop(0).cells))
    else:
        start = first_data(rows)
        body = rows[start:]
        names = [""] * usual_width([row for row in body[:SAMPLE_ROWS] if not row.is_comment])
        _report_ignored(input, rows[:start], 2)
    input.check_table(len(body), len(names))
    body = _without_footer(input, _without_comments(input, body, len(names)))
    body = _fitted(input, body, len(names), spaced)
    columns = {name: [row.cells[at] for row in body] for at, name in enumerate(distinct_names(names))}
    named = {
        name: cells
        for (name, cells), given in zip(columns.items(), names, strict=True)
        if given or any(cells)
    }
    return Records(input, dict(named), [row.line for row in body]), header is not None


def _holds_units(row: Row) -> bool:
    """A link has two ends, and a length or else ends that aren't both named like units."""
    units = [bool(_UNIT.fullmatch(cell)) for cell in row.cells if cell]
    if row.cells.count("") > 1 and not any(map(is_number, row.cells)):
        return any(units)
    return all(units) and (len(row.cells) > 2 or "" in row.cells)


def _report_ignored(input: Input, above: Sequence[Row], width: int) -> None:
    if titles := [row for row in above if not row.is_comment]:
        input.details["ignored"] = f"{count(len(titles), 'row')} above the table"
    _report_ignored_text(input, [row for row in titles if sum(map(bool, row.cells)) >= width], "above")


def _report_ignored_text(input: Input, rows: Sequence[Row], side: str) -> None:
    if rows:
        example = f"{input.unit} {rows[0].line}: {quoted(' '.join(filter(None, rows[0].cells)))}"
        input.notices.append(f"Text {side} the table was ignored, such as {example}.")


def _without_comments(input: Input, rows: list[Row], width: int) -> list[Row]:
    """A row such as `#7,#9,12` is data if another column also holds names that begin so."""
    marked = [row for row in rows if row.is_comment]
    if not marked:
        return rows
    names = {cell for row in rows for cell in row.cells[1:] if cell.startswith(COMMENT_MARKS)}
    numbered = any(name[1:].isdigit() for name in names)
    comments = {
        row.line: row
        for row in marked
        if len(row.cells) != width or not (row.cells[0] in names or (numbered and row.cells[0][1:].isdigit()))
    }
    if full := [line for line, row in comments.items() if row.filled == width and is_number(row.cells[-1])]:
        input.notices.append(f"Left out as comments: {count(len(full), 'row')}, from {input.unit} {full[0]}.")
    return [row for row in rows if row.line not in comments]


def _without_footer(input: Input, rows: list[Row]) -> list[Row]:
    """Spreadsheets end in a row of totals, or in notes. Neither has two ends."""
    end = len(rows)
    while end > 1 and _is_footer(rows[end - 1]):
        end -= 1
    _report_ignored_text(input, rows[end:], "below")
    return rows[:end]


def _is_footer(row: Row) -> bool:
    first, *others = filter(None, row.cells)
    if first.lower().rstrip(":") in ("total", "totals", "sum", "summe"):
        return "" in row.cells[:3] and all(map(is_number, others))
    return not others and (len(first.split()) > 2 or ": " in first)


def _fitted(input: Input, rows: list[Row], width: int, spaced: bool) -> list[Row]:
    """Rows of exactly this width. A longer one has shifted, as by a comma in a name, and can't be trusted."""
    fitted = []
    for row in rows:
        if len(row.cells) == width:
            fitted.append(row)
        elif _has_only_a_remark_beyond(row, width) or (len(row.cells) < width and not spaced):
            fitted.append(Row(row.line, [*row.cells, *[""] * width][:width]))
        else:
            cure = (
                "Fill in what is missing" if len(row.cells) < width else "Quote names that hold the separator"
            )
            found = f"{row.filled}: {quoted(' | '.join(row.cells))}"
            input.reject(row.line, f"expected {count(width, 'field')}, found {found}", cure)
    return fitted


def _has_only_a_remark_beyond(row: Row, width: int) -> bool:
    beyond = [cell for cell in row.cells[width:] if cell]
    return len(row.cells) > width and (not beyond or beyond[0].startswith(COMMENT_MARKS))
