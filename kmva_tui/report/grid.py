"""A table as plain text cells, which the command line prints and the app makes navigable."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

from rich import box
from rich.table import Table
from rich.text import Text

from kmva_tui.text import one_line, printable


@dataclass(frozen=True)
class Grid:
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Collection[str] = ()
    """The headings of the columns to align right."""
    is_sample: bool = False
    """Its first rows give the idea, so the rest may be left out."""

    def without_empty_columns(self) -> "Grid":
        return self._keeping([at for at in range(len(self.headings)) if any(row[at] for row in self.rows)])

    def without(self, *headings: str) -> "Grid":
        return self._keeping([at for at, heading in enumerate(self.headings) if heading not in headings])

    def _keeping(self, kept: list[int]) -> "Grid":
        rows = [[row[at] for at in kept] for row in self.rows]
        return replace(self, headings=[self.headings[at] for at in kept], rows=rows)

    def texts(self, row: Sequence[str]) -> list[Text]:
        """Text objects, since rich would read markup in a plain string."""
        return [
            Text(one_line(cell), justify="right" if heading in self.numeric else "left")
            for heading, cell in zip(self.headings, row, strict=True)
        ]

    def __rich__(self) -> Table:
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        for heading, text in zip(self.headings, self.texts(self.headings), strict=True):
            table.add_column(text, overflow="fold", no_wrap=heading in self.numeric)
        for row in self.rows:
            table.add_row(*self.texts(row))
        return table


def facts_table(rows: Iterable[tuple[str, str]]) -> Table:
    table = Table.grid(padding=(0, 2))
    table.add_column(style="bold", no_wrap=True)
    table.add_column(overflow="fold")
    for heading, text in rows:
        table.add_row(Text(one_line(heading)), Text(printable(text)))
    return table
