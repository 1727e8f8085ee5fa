"""Many short lists of numbers in two arrays."""

from dataclasses import dataclass

import numpy as np

from kmva_tui.network.model import Flags, Indices


@dataclass(frozen=True, eq=False)
class Rows:
    items: Indices
    starts: Indices
    """Per row, and one more: where it starts in `items`."""

    @classmethod
    def of(cls, rows: Indices, items: Indices, row_count: int) -> "Rows":
        """From each item's row. Items keep their order within a row."""
        starts = np.cumsum(np.bincount(rows + 1, minlength=row_count + 1), dtype=np.int32)
        return cls(items[np.argsort(rows, kind="stable")].astype(np.int32), starts)

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, row: int) -> list[int]:
        return list(self.items.data[self.starts[row] : self.starts[row + 1]])

    @property
    def sizes(self) -> Indices:
        return np.diff(self.starts)

    @property
    def row_of_items(self) -> Indices:
        return np.repeat(np.arange(len(self), dtype=np.int32), self.sizes)

    def select(self, rows: Indices) -> "Rows":
        firsts = self.starts[rows]
        sizes = self.starts[rows + 1] - firsts
        starts = np.cumsum(np.append(0, sizes), dtype=np.int32)
        return Rows(self.items[np.repeat(firsts - starts[:-1], sizes) + np.arange(starts[-1])], starts)

    def keeping(self, kept: Flags) -> "Rows":
        """Only the flagged items, in the same rows."""
        return Rows(
            self.items[kept],
            self.starts - np.searchsorted(np.flatnonzero(~kept), self.starts).astype(np.int32),
        )

    def inverse(self, item_count: int) -> "Rows":
        """Per item, the rows that hold it."""
        return Rows.of(self.items, self.row_of_items, item_count)
