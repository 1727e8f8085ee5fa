"""Widgets that show other people's text as text."""

from collections.abc import Iterable, Sequence
from typing import Any

from rich.cells import cell_len
from rich.text import Text
from textual.widgets import DataTable, Static

from kmva_tui.report.grid import Grid, facts_table
from kmva_tui.text import printable

MIN_CELL_WIDTH, MAX_CELL_WIDTH = 11, 140
MOST_LINES = 4


class Plain(Static):
    """Takes no room while empty, and isn't redrawn for the same text."""

    def __init__(self, text: str = "", *, id: str | None = None, classes: str | None = None) -> None:
        super().__init__(printable(text), markup=False, id=id, classes=classes)
        self.text = text
        self.display = bool(text)

    def show(self, text: str) -> None:
        if text != self.text:
            # Laying out the screen again is most of the cost of an update.
            resized = bool(text) != bool(self.text) or not (
                self.styles.height and self.styles.height.is_cells
            )
            self.text, self.display = text, bool(text)
            self.update(printable(text), layout=resized)


class Facts(Static):
    def __init__(self, rows: Iterable[tuple[str, str]] = ()) -> None:
        super().__init__(facts_table(rows))

    def show(self, rows: Iterable[tuple[str, str]]) -> None:
        self.update(facts_table(rows))


class GridTable(DataTable[Text]):
    """Fits its text to the width, and keeps the cursor on the same row when its content changes."""

    def __init__(self, *, id: str | None = None, wraps: bool = False) -> None:
        super().__init__(cursor_type="row", id=id)
        self._wraps = wraps
        self.grid = Grid((), ())
        self.keys: Sequence[Any] = ()
        self._widths: list[int] = []

    @property
    def selected(self) -> Any:
        """The key of the row under the cursor, or None."""
        return self.keys[self.cursor_row] if self.cursor_row < len(self.keys) else None

    def show(self, grid: Grid, keys: Sequence[Any] = ()) -> None:
        if (grid, keys) != (self.grid, self.keys):
            self._fill(grid, keys)

    def on_resize(self) -> None:
        if self._fitting(self.grid) != self._widths:
            self._fill(self.grid, self.keys)

    def _fill(self, grid: Grid, keys: Sequence[Any]) -> None:
        selected, row, scrolled = self.selected, self.cursor_row, self.scroll_offset
        self.grid, self.keys, self._widths = grid, keys, self._fitting(grid)
        self.clear(columns=True)
        for heading, width in zip(grid.texts(grid.headings), self._widths, strict=True):
            self.add_column(heading, width=width)
        for cells in map(grid.texts, grid.rows):
            lines = [self._fitted(cell, width) for cell, width in zip(cells, self._widths, strict=True)]
            texts = (
                Text("\n", justify=cell.justify).join(each) for cell, each in zip(cells, lines, strict=True)
            )
            self.add_row(*texts, height=max(map(len, lines)))
        self.move_cursor(row=keys.index(selected) if selected in keys else row, scroll=False)
        self.scroll_to(*scrolled, animate=False)

    def _fitted(self, cell: Text, width: int) -> list[Text]:
        if self._wraps and cell.cell_len > width:
            return list(cell.wrap(self.app.console, width))[:MOST_LINES]
        cell.truncate(width, overflow="ellipsis")
        return [cell]

    def _fitting(self, grid: Grid) -> list[int]:
        """The widest text gives way first, so that the figures on the right stay in view."""
        columns = zip(grid.headings, *grid.rows, strict=True)
        widths = [min(max(map(cell_len, column)), MAX_CELL_WIDTH) for column in columns]
        room = self.size.width - self.styles.scrollbar_size_vertical - 2 * self.cell_padding * len(widths)
        texts = [at for at, heading in enumerate(grid.headings) if heading not in grid.numeric]
        while self.size.width and texts and sum(widths) > room:
            widest = max(texts, key=widths.__getitem__)
            if widths[widest] <= MIN_CELL_WIDTH:
                break
            widths[widest] -= 1
        return widths
