"""Line ends that come near a line without sharing a vertex with it."""

from typing import NamedTuple

import numpy as np
import shapely

from kmva_tui.network.model import Flags, Floats
from kmva_tui.network.reading.lines.junctions import Drawing
from kmva_tui.network.shapes import Places, Points

_BATCH = 20_000


class Gaps(NamedTuple):
    """Each is between a spot where a line ends, and the nearest place on a line, perhaps its own."""

    spots: Places
    widths: Floats
    """In metres."""
    steps: Places
    """The point of the other line after which that place lies."""
    shares: Floats
    """How far it is from there to the next point: 0 or 1 if it is one of the two."""

    @classmethod
    def together(cls, several: "list[Gaps]") -> "Gaps":
        return cls(*map(np.concatenate, zip(*several, strict=True)))

    def only(self, chosen: Flags) -> "Gaps":
        return Gaps(self.spots[chosen], self.widths[chosen], self.steps[chosen], self.shares[chosen])

    @property
    def vertices(self) -> Places:
        """The nearer of the two points."""
        return self.steps + (self.shares > 0.5)


class GapFinder:
    def __init__(self, drawing: Drawing, metres: Points, joining: Flags) -> None:
        """`metres` has the drawing's points on a plane where a unit is about a metre."""
        self._drawing, self._metres, self._owners = drawing, metres, drawing.shapes.owners
        self._lines = np.flatnonzero(joining)
        self._drawn = shapely.linestrings(metres, indices=self._owners)
        self._tree = shapely.STRtree(self._drawn[self._lines])
        self._steps = np.hypot(*np.diff(metres, axis=0).T) * (self._owners[1:] == self._owners[:-1])
        self.along = np.append(0, np.cumsum(self._steps))
        """Per point: how far along the lines it is, with all of them laid end to end."""
        self._visits = np.sort(drawing.spots * len(drawing.shapes) + self._owners)
        tips = np.concatenate([drawing.firsts[joining], drawing.lasts[joining]])
        self.tips = tips[np.unique(drawing.spots[tips], return_index=True)[1]]
        """One point for each spot where a line ends."""

    def near(self, tips: Places, reach: float) -> Gaps:
        """From these to each line within reach that doesn't pass through them."""
        batches = [
            self._near(tips[start : start + _BATCH], reach) for start in range(0, len(tips) + 1, _BATCH)
        ]
        return Gaps.together([*batches, self._near_own_line(tips, reach)])

    def _near_own_line(self, tips: Places, reach: float) -> Gaps:
        """As in a turning loop, or a ring that doesn't quite close."""
        drawing, metres, owners = self._drawing, self._metres, self._owners
        is_asked = np.zeros(len(metres), np.bool_)
        is_asked[drawing.spots[tips]] = True
        can_loop = np.isin(owners[1:], self._lines) & (drawing.shapes.sizes > 3)[owners[1:]]
        steps = np.tile(np.flatnonzero(can_loop & (self._steps > 0)), 2)
        ends = np.append(
            *(each[owners[steps[: len(steps) // 2]]] for each in (drawing.firsts, drawing.lasts))
        )
        steps, ends = steps[kept := is_asked[drawing.spots[ends]]], ends[kept]

        offsets, spans = metres[ends] - metres[steps], metres[steps + 1] - metres[steps]
        shares = np.clip((offsets * spans).sum(axis=1) / self._steps[steps] ** 2, 0, 1)
        gaps = Gaps(drawing.spots[ends], np.hypot(*(offsets - shares[:, None] * spans).T), steps, shares)
        is_loop = abs(self.along[steps] + shares * self._steps[steps] - self.along[ends]) > 4 * reach
        is_met = (drawing.spots[steps] == gaps.spots) | (drawing.spots[steps + 1] == gaps.spots)
        near = np.flatnonzero((gaps.widths <= reach) & is_loop & ~is_met)
        near = near[np.argsort(gaps.widths[near], kind="stable")]
        return gaps.only(np.isin(np.arange(len(steps)), near[np.unique(ends[near], return_index=True)[1]]))

    def _near(self, tips: Places, reach: float) -> Gaps:
        drawing, (xs, ys) = self._drawing, self._metres[tips].T
        found, lines = self._tree.query(shapely.box(xs - reach, ys - reach, xs + reach, ys + reach))
        tips, lines = tips[found], self._lines[lines]
        visits = drawing.spots[tips] * len(drawing.shapes) + lines
        apart = self._visits[np.searchsorted(self._visits, visits) % len(self._visits)] != visits
        tips, lines = tips[apart], lines[apart]
        points = shapely.points(self._metres[tips])
        widths = shapely.distance(points, self._drawn[lines])
        tips, lines, points, widths = (each[widths <= reach] for each in (tips, lines, points, widths))

        firsts, lasts = drawing.firsts[lines], drawing.lasts[lines]
        places = self.along[firsts] + shapely.line_locate_point(self._drawn[lines], points)
        steps = np.clip(np.searchsorted(self.along, places, side="right") - 1, firsts, lasts - 1)
        shares = np.clip((places - self.along[steps]) / np.maximum(self._steps[steps], 1e-300), 0, 1)
        return Gaps(drawing.spots[tips], widths, steps, shares)

    def at_vertices(self, gaps: Gaps, reach: float) -> Gaps:
        """Those that land within reach of a vertex are moved onto it, so that no sliver is cut off."""
        offsets = np.minimum(gaps.shares, 1 - gaps.shares) * self._steps[gaps.steps]
        return gaps._replace(shares=np.where(offsets <= reach, gaps.shares.round(), gaps.shares))
