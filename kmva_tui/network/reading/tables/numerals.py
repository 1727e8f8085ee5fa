"""Numbers as people write them: with a decimal point or comma, and with or without grouped thousands."""

import math
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np

from kmva_tui.network.model import Floats

MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}
_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "<na>"}
_TWO_READINGS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_SPACERS = " '\u00a0\u2009\u202f\u2019"


def _pattern(mark: str, grouping: str) -> re.Pattern[str]:
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}(?:[{grouping}{_SPACERS}][0-9]{{3}})+"
    digits = rf"(?:(?:{whole})(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:e[+-]?[0-9]+)?"
    return re.compile(rf"[+-]?(?:{digits}|inf|infinity)", re.IGNORECASE | re.ASCII)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_TO_ASCII = {ord("−"): ord("-")} | {
    wide: wide - 0xFEE0 for wide in range(0xFF0B, 0xFF1A)
}  # Full-width digits.
_TO_PYTHON = {".": str.maketrans("", "", "," + _SPACERS), ",": str.maketrans(",", ".", "." + _SPACERS)}


class Numeral(str):
    """The text of a value that was stored as a number, and so has one reading whatever its neighbours are."""


class TwoReadingsError(ValueError):
    """A cell such as 1,234 that nothing in its column settles."""

    def __init__(self, cell: str) -> None:
        self.cell = cell


def parse_number(cell: str, mark: str = ".") -> float:
    """The cell's value, or NaN. The decimal mark matters only to a cell that has two readings."""
    cell = cell if cell.isascii() else cell.translate(_TO_ASCII)
    for tried in (mark, "." if mark == "," else ","):
        if _PATTERNS[tried].fullmatch(cell):
            return float(cell.translate(_TO_PYTHON[tried]))
    return math.nan


def is_number(cell: str) -> bool:
    return not math.isnan(parse_number(cell))


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def evident_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark that these cells prove, if they agree on one."""
    proved = set()
    for cell in cells:
        fitting = [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(cell)]
        if len(fitting) == 1:
            proved.add(fitting[0])
    return proved.pop() if len(proved) == 1 else None


def parse_column(cells: Sequence[str], usual_mark: str, given_mark: str | None) -> Floats:
    """Every cell's value, or NaN. The user settles the decimal mark, else the column, else the file."""
    if (given_mark or usual_mark) == "." and "_" not in "".join(cells):  # Python reads 1_0 as ten.
        with suppress(ValueError):
            return np.array([float(cell or "nan") for cell in cells], dtype=np.float64)
    distinct = dict.fromkeys(cell for cell in cells if not isinstance(cell, Numeral))
    mark = given_mark or evident_mark(distinct)
    if mark is None:
        for cell in distinct:
            if usual_mark not in cell and _TWO_READINGS.fullmatch(cell):
                raise TwoReadingsError(cell)
    values = {cell: parse_number(cell, mark or usual_mark) for cell in distinct}
    return np.array(
        [float(cell) if isinstance(cell, Numeral) else values[cell] for cell in cells], dtype=np.float64
    )
