"""The inverse of a small square matrix whose rows and columns come and go."""

import numpy as np

from kmva_tui import Struct

from ..arrays import Floats

MOST = 128


class Inverse(Struct):
    """Cells are by the matrix's column and then its row, as solving for one column reads them."""

    size: int
    cells: Floats
    given: Floats
    """Set by the caller: a new row by column, or a new column by row."""
    _solved: Floats

    def __init__(self) -> None:
        self.cells = np.zeros(MOST * MOST)
        self.given, self._solved = np.zeros((2, MOST))

    def times(self, column: int, vector: Floats) -> float:
        cells, start = self.cells, column * MOST
        # Two sums, since the processor can overlap them.
        even = odd = 0.0
        for row in range(0, self.size - 1, 2):
            even += cells[start + row] * vector[row]
            odd += cells[start + row + 1] * vector[row + 1]
        if self.size & 1:
            even += cells[start + self.size - 1] * vector[self.size - 1]
        return even + odd

    def append(self) -> None:
        """Add the given row, and a column that is −1 there and 0 elsewhere."""
        cells, size = self.cells, self.size
        last = size * MOST
        for row in range(size):
            cells[last + row] = 0.0
        for column in range(size):
            cells[column * MOST + size] = 0.0
            if self.given[column]:
                self._add(size, column, self.given[column])
        cells[last + size] = -1.0
        self.size = size + 1

    def replace(self, replaced: int) -> None:
        """Put the given column in the place of another."""
        for column in range(self.size):
            self._solved[column] = self.times(column, self.given)
        self._pivot(replaced)

    def remove(self, column: int, row: int) -> None:
        """Drop a column and a row. The last of each takes its place."""
        cells, last = self.cells, self.size - 1
        for other in range(self.size):
            self._solved[other] = cells[other * MOST + row]
        self._pivot(column)
        for other in range(self.size):
            cells[column * MOST + other] = cells[last * MOST + other]
        for other in range(last):
            cells[other * MOST + row] = cells[other * MOST + last]
        self.size = last

    def _pivot(self, pivot: int) -> None:
        factor = 1 / self._solved[pivot]
        for row in range(self.size):
            self.cells[pivot * MOST + row] *= factor
        for column in range(self.size):
            if column != pivot and abs(self._solved[column]) > 1e-12:
                self._add(column, pivot, -self._solved[column])

    def _add(self, column: int, other: int, factor: float) -> None:
        cells = self.cells
        for row in range(self.size):
            cells[column * MOST + row] += factor * cells[other * MOST + row]
