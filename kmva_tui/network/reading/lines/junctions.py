"""Where lines meet. Lines that only cross, with no vertex in common, are bridges and don't."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from kmva_tui.network.model import Flags, Floats
from kmva_tui.network.shapes import Places, Shapes


@dataclass
class Drawing:
    """Lines whose points are numbered by *spot*: points at one spot are the same place."""

    shapes: Shapes
    spots: Places

    @property
    def firsts(self) -> Places:
        return self.shapes.starts[:-1]

    @property
    def lasts(self) -> Places:
        return self.shapes.starts[1:] - 1

    def neighbour_counts(self, joining: Flags) -> Places:
        """Per spot: how many other spots the joining lines lead to from it."""
        owners, size = self.shapes.owners, int(self.spots.max()) + 1
        steps = (owners[1:] == owners[:-1]) & (self.spots[1:] != self.spots[:-1]) & joining[owners[1:]]
        here, there = self.spots[:-1][steps], self.spots[1:][steps]
        pairs = distinct(np.minimum(here, there) * size + np.maximum(here, there))
        return np.bincount(np.concatenate(np.divmod(pairs, size)), minlength=size)

    def junctions(self, joining: Flags) -> Flags:
        """Per spot: a line ends there, or ways part. A street drawn twice isn't a junction all along."""
        found = self.neighbour_counts(joining) > 2
        found[self.spots[self.firsts[joining]]] = found[self.spots[self.lasts[joining]]] = True
        return found

    def pieces(
        self, cuts: Flags, nodes: Places, least: Floats | None = None
    ) -> tuple[Places, Places, Places]:
        """Cut at these points. Per piece: its line, and its first and last point.

        `nodes` has each point's node. Two cuts in a row at one node are one, unless a real loop lies between.
        `least` says per point how far along the lines it is, in multiples of the shortest real loop.
        """
        owners, is_tip = self.shapes.owners, np.zeros(len(cuts), np.bool_)
        is_tip[self.firsts] = is_tip[self.lasts] = True
        at = np.flatnonzero(cuts | is_tip)
        gaps = np.diff(at) - 1 if least is None else np.diff(least[at])
        repeats = (nodes[at[1:]] == nodes[at[:-1]]) & (owners[at[1:]] == owners[at[:-1]]) & (gaps < 1)
        idle = np.append(False, repeats) | np.append(repeats & is_tip[at[1:]], False)
        at = at[is_tip[at] | ~idle]
        within = owners[at[1:]] == owners[at[:-1]]
        return owners[at[1:]][within], at[:-1][within], at[1:][within]


def distinct(values: Places) -> Places:
    """In order. For millions of numbers this is several times faster than np.unique, which hashes."""
    ordered = np.sort(values)
    return np.compress(np.append(True, ordered[1:] != ordered[:-1])[: len(ordered)], ordered)


def spots_of(rows: NDArray[np.generic]) -> Places:
    """A number for each row, the same for equal rows."""
    order = np.lexsort(rows.T)
    ordered, spots = rows[order], np.empty(len(rows), np.int64)
    spots[order] = np.cumsum(np.append(False, (ordered[1:] != ordered[:-1]).any(axis=1)))[: len(rows)]
    return spots
