"""Rows of cells, and where among them a table begins."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from kmva_tui.network.reading import limits
from kmva_tui.network.reading.tables import vocabulary
from kmva_tui.network.reading.tables.numerals import is_missing, is_number

SAMPLE_ROWS = 200
COMMENT_MARKS = ("#", "%", "//")

HeaderTest = Callable[[Sequence[str]], Sequence[str] | None]
"""Given a row, the cells that suggest it is the header: empty if that is certain, None if it isn't one."""


class Row(NamedTuple):
    """A row that isn't empty. Its cells are stripped of spaces."""

    line: int
    cells: list[str]

    @property
    def is_comment(self) -> bool:
        return self.cells[0].startswith(COMMENT_MARKS)

    @property
    def filled(self) -> int:
        """The width without the empty cells at the end."""
        return len(self.cells) - next(at for at, cell in enumerate(reversed(self.cells)) if cell)

    def as_header(self) -> list[str]:
        """Edge lists often have their header in a comment."""
        return [self.cells[0].lstrip("#%/ "), *self.cells[1:]] if self.is_comment else self.cells


class Header(NamedTuple):
    at: int
    names: list[str]


def find_header(rows: Sequence[Row], test: HeaderTest) -> Header | None:
    """The row that passes the test and can't be data. Of several, the one that the rows below fit best."""
    sample = rows[:SAMPLE_ROWS]
    data = [row for row in sample if not row.is_comment]
    usual = usual_width(data)
    found = []
    for at, row in enumerate(sample):
        names = row.as_header()
        if row.is_comment and not names[0] and len(names) > usual:
            names = names[1:]  # The comment mark stood apart.
        telling = test(names) if len(names) <= limits.MAX_COLUMNS else None
        if (
            telling is not None
            and not _could_be_data(row, telling, data)
            and (len(names) == usual or not row.is_comment)
        ):
            found.append(Header(at, names))
        if not row.is_comment and row.filled >= usual and sum(map(is_number, row.cells)) >= 2:
            break  # The data has begun.
    return min(
        found, key=lambda header: (sample[header.at].is_comment, len(header.names) != usual), default=None
    )


def usual_width(rows: Sequence[Row]) -> int:
    widths = Counter(len(row.cells) for row in rows)
    return max(widths, key=lambda width: (widths[width], width), default=0)


def _could_be_data(row: Row, telling: Sequence[str], data: Sequence[Row]) -> bool:
    """Nodes may be called `a` and `b`, or `source` and `target`."""
    others = [cell for cell in row.cells if cell and cell not in telling]
    if not telling or any(map(vocabulary.is_length, others)):
        return False
    if any(map(is_number, others)) and (all(map(is_number, others)) or max(map(len, telling)) < 3):
        return True
    are_letters = min(map(len, telling)) == 1
    if are_letters and any(other.line < row.line and other.filled == row.filled for other in data):
        return True
    if not are_letters and row in data[:1]:
        return False
    return any(other.cells != row.cells and set(telling) & set(other.cells) for other in data)


def first_data(rows: Sequence[Row]) -> int:
    data = [row for row in rows[:SAMPLE_ROWS] if not row.is_comment]
    usual = usual_width(data)
    first = next((row for at, row in enumerate(data) if not _is_title(row, data[at + 1 :], usual)), None)
    return 0 if first is None else rows.index(first)


def _is_title(row: Row, below: Sequence[Row], width: int) -> bool:
    """One cell, or a sentence split at its spaces: too long for a row, or `Roads in 2026` above numbers."""
    if sum(map(bool, row.cells)) == 1 < width:
        return True
    if any(map(is_number, row.cells[:2])):
        return False
    if len(row.cells) < 3 or not is_number(row.cells[-1]):
        return len(row.cells) > width
    return len(below) > 2 and all(is_number(cell) for other in below for cell in other.cells[:2])


def unknown_header(rows: Sequence[Row]) -> Header | None:
    """A first row of words above a column of numbers is a header, in whatever language."""
    start = first_data(rows)
    below = [row.cells for row in rows[start + 1 : start + SAMPLE_ROWS] if not row.is_comment]
    if not below or len(first := rows[start].cells) < 2 or any(map(is_number, first[:4])):
        return None
    for at, name in enumerate(first[: limits.MAX_COLUMNS]):
        column = [cells[at] for cells in below if at < len(cells) and cells[at]]
        if not is_missing(name) and not is_number(name) and sum(map(is_number, column)) > 0.8 * len(column):
            is_node = any(first[0] in cells or first[1] in cells for cells in below)
            return None if is_node else Header(start, first)
    return None
