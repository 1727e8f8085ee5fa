"""Rows of named values: what every format's arcs and nodes come down to."""

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from kmva_tui.errors import InputError, did_you_mean
from kmva_tui.network.model import Floats
from kmva_tui.network.reading.inputs import Input, quoted
from kmva_tui.network.reading.tables import vocabulary
from kmva_tui.network.reading.tables.numerals import (
    MARKS,
    Numeral,
    TwoReadingsError,
    is_missing,
    is_number,
    parse_column,
)


def listed(names: Iterable[str]) -> str:
    shown = [quoted(name) for name in islice(names, 31)]
    return ", ".join(shown[:30]) + (", ..." if len(shown) > 30 else "")


def as_cell(value: object) -> str:
    """Any attribute as text, empty where it is missing."""
    if isinstance(value, float):
        return "" if math.isnan(value) else Numeral(value)
    return "" if value is None else str(value).strip()


def _written(value: float) -> str:
    return "" if math.isnan(value) else f"{value:.15g}"


def distinct_names(header: Sequence[str]) -> list[str]:
    """A name for every column, using its number where the header's is empty or already taken."""
    names: dict[str, None] = {}
    for number, name in enumerate(header, 1):
        name = name or f"column {number}"
        while name in names:
            name += f" ({number})"
        names[name] = None
    return list(names)


@dataclass
class Records:
    """Cells stay text, empty where missing, until someone asks for numbers."""

    input: Input
    columns: dict[str, Sequence[str] | Floats]
    places: Sequence[int] | NDArray[np.integer]
    """The line, or whatever the input counts in, of each row."""
    usual_mark: str = "."
    _parsed: dict[str, Floats] = field(default_factory=dict)

    @classmethod
    def of(cls, input: Input, rows: Sequence[Mapping[str, str]], places: Sequence[int]) -> "Records":
        names = dict.fromkeys(name for row in rows for name in row)
        input.check_table(len(rows), len(names), "attributes")
        return cls(input, {name: [row.get(name, "") for row in rows] for name in names}, places)

    def __len__(self) -> int:
        return len(self.places)

    def place(self, row: int) -> int:
        return int(self.places[row])

    def select(self, rows: NDArray[np.integer]) -> "Records":
        """These rows, which may repeat."""
        at = rows.tolist()
        columns = {
            name: cells[rows] if isinstance(cells, np.ndarray) else [cells[row] for row in at]
            for name, cells in self.columns.items()
        }
        return Records(self.input, dict(columns), np.asarray(self.places)[rows], self.usual_mark)

    def find(self, wanted: Sequence[str]) -> str | None:
        """The column with the earliest of these usual names, among those that hold anything."""
        names = (name for name in self.columns if vocabulary.key(name) in wanted)
        return vocabulary.find((name for name in names if self.sample(name)), wanted)

    def named(self, asked: str, option: str) -> str:
        """The column that the user means: by its name, exactly or loosely, or as `column 3` by its number."""
        if asked in self.columns:
            return asked
        for spelling in (str.casefold, vocabulary.key):
            wanted = (spelling(asked), spelling(f"column {asked}"))
            matches = [name for name in self.columns if spelling(name) in wanted]
            if len(matches) == 1:
                return matches[0]
        choices = f"Its columns are {listed(self.columns)}." if self.columns else "It has none."
        hint = did_you_mean(asked, self.columns)
        raise self.input.error(f"there is no column {quoted(asked)} for {option}.{hint} {choices}")

    def cell(self, name: str, row: int) -> str:
        cells = self.columns[name]
        return _written(cells[row]) if isinstance(cells, np.ndarray) else cells[row]

    def text(self, name: str) -> Sequence[str]:
        cells = self.columns[name]
        return list(map(_written, cells.tolist())) if isinstance(cells, np.ndarray) else cells

    def take(self, name: str) -> Sequence[str]:
        """Remove a column that has done its job, so that it isn't offered as a length."""
        cells = self.text(name) if name in self.columns else [""] * len(self)
        self.columns.pop(name, None)
        return cells

    def numbers(self, name: str) -> Floats:
        cells = self.columns[name]
        if isinstance(cells, np.ndarray):
            return cells
        if name not in self._parsed:
            try:
                given_mark = MARKS.get(self.input.options.decimal or "")
                self._parsed[name] = parse_column(cells, self.usual_mark, given_mark)
            except TwoReadingsError as error:
                raise self.input.error(
                    f"{quoted(error.cell)} in {quoted(name)} may have decimals or grouped thousands. "
                    "Name the file's decimal mark with --decimal point or --decimal comma.",
                    self.place(cells.index(error.cell)),
                ) from None
        return self._parsed[name]

    def is_numeric(self, name: str) -> bool:
        """At least half of what the column holds is numbers, going by its first values."""
        sample = self.sample(name)
        return bool(sample) and 2 * sum(map(is_number, sample)) >= len(sample)

    def numeric_columns(self) -> dict[str, Floats]:
        found = {}
        for name in filter(self.is_numeric, self.columns):
            with suppress(InputError):  # Numbers with two readings are better left out than guessed.
                found[name] = self.numbers(name)
        return found

    def sample(self, name: str) -> list[str]:
        cells = self.columns[name]
        if isinstance(cells, np.ndarray):
            return [] if np.isnan(cells).all() else ["0"]
        return list(islice((cell for cell in cells if cell and not is_missing(cell)), 100))
