"""The lines that arcs are drawn as."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]
"""One (x, y) row each."""
Places = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Shapes:
    """All lines in one array of points. A line has at least two, or none if it isn't drawn."""

    points: Points
    starts: Places
    """Per line, and one more: its first point."""

    @classmethod
    def of(cls, lines: Sequence[Points]) -> "Shapes":
        return cls.sized(np.concatenate([np.empty((0, 2)), *lines]), np.array([len(line) for line in lines]))

    @classmethod
    def sized(cls, points: Points, sizes: NDArray[np.integer]) -> "Shapes":
        return cls(points, np.append(0, np.cumsum(sizes)).astype(np.int64))

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, line: int) -> Points:
        return self.points[self.starts[line] : self.starts[line + 1]]

    @property
    def sizes(self) -> Places:
        return np.diff(self.starts)

    @property
    def owners(self) -> Places:
        """Per point: its line."""
        return np.repeat(np.arange(len(self)), self.sizes)

    @property
    def tips(self) -> tuple[Points, Points]:
        """Each line's first and last point; NaN if it isn't drawn."""
        padded, drawn = np.vstack([self.points, [np.nan, np.nan]]), self.sizes > 0
        return padded[np.where(drawn, self.starts[:-1], -1)], padded[np.where(drawn, self.starts[1:] - 1, -1)]

    def between(self, firsts: Places, lasts: Places) -> "Shapes":
        """New lines, each over a run of these points, which may go backwards."""
        return self._runs(firsts, np.abs(lasts - firsts) + 1, lasts < firsts)

    def select(self, lines: Places, turned: NDArray[np.bool_]) -> "Shapes":
        firsts = np.where(turned, self.starts[lines + 1] - 1, self.starts[lines])
        return self._runs(firsts, self.sizes[lines], turned)

    def sums(self, steps: NDArray[np.float64]) -> NDArray[np.float64]:
        """Per line, from an amount for each point and the next in the array; NaN if it isn't drawn."""
        owners = self.owners
        within = owners[1:] == owners[:-1]
        return np.where(self.sizes > 0, np.bincount(owners[1:][within], steps[within], len(self)), np.nan)

    def _runs(self, firsts: Places, sizes: Places, backwards: NDArray[np.bool_]) -> "Shapes":
        offsets = np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)
        taken = np.repeat(firsts, sizes) + np.where(np.repeat(backwards, sizes), -offsets, offsets)
        return Shapes.sized(self.points[taken], sizes)
