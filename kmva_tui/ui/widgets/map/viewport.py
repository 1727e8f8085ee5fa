"""Which part of a map the screen shows."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from kmva_tui.ui.widgets.map.dots import Floats

MARGIN = np.array([24, 8])
"""In dots, for labels."""
LEAST_ZOOM, MOST_ZOOM = 1e-3, 1e6


@dataclass(frozen=True)
class Viewport:
    """Screen positions are in dots from the top left."""

    centre: tuple[float, float] = (0.0, 0.0)
    extent: tuple[float, float] = (1.0, 1.0)
    """What fits at a zoom of 1."""
    zoom: float = 1.0
    may_stretch: bool = False
    columns: int = 1
    rows: int = 1

    def fitting(self, corners: Floats, *, may_stretch: bool) -> "Viewport":
        centre, extent = tuple(corners.mean(axis=0)), tuple(np.ptp(corners, axis=0))
        return replace(self, centre=centre, extent=extent, zoom=1.0, may_stretch=may_stretch)

    def centred_on(self, point: Floats) -> "Viewport":
        return replace(self, centre=tuple(point))

    def moved(self, right: float, down: float) -> "Viewport":
        return self.centred_on(self.to_map(self.dots / 2 + [right, down]))

    def zoomed(self, factor: float, around: Floats) -> "Viewport":
        """The point stays where it is on the screen."""
        zoom = min(max(self.zoom * factor, LEAST_ZOOM), MOST_ZOOM)
        return replace(self.centred_on(around - (around - self.centre) * self.zoom / zoom), zoom=zoom)

    @property
    def dots(self) -> Floats:
        return np.array([2.0 * self.columns, 4.0 * self.rows])

    def to_screen(self, points: Floats) -> Floats:
        """Points, or lines of two."""
        return ((points.reshape(-1, 2) - self.centre) * self._scale + self.dots / 2).reshape(points.shape)

    def to_map(self, dot: Floats) -> Floats:
        return (dot - self.dots / 2) / self._scale + self.centre

    def crossing(self, lines: Floats, around: Floats | None = None, share: float = 1.0) -> NDArray[np.intp]:
        """Which lines may touch the screen; or a share of it, around a point."""
        (x, y), (width, height) = (
            self.centre if around is None else around,
            np.abs(share * self.dots / self._scale) / 2,
        )
        x1, y1, x2, y2 = lines.T
        is_near = ((x1 >= x - width) | (x2 >= x - width)) & ((x1 <= x + width) | (x2 <= x + width))
        is_near &= ((y1 >= y - height) | (y2 >= y - height)) & ((y1 <= y + height) | (y2 <= y + height))
        return np.flatnonzero(is_near)

    @property
    def _scale(self) -> Floats:
        units = np.array(self.extent) / np.maximum(self.dots - MARGIN, 1)
        if not (self.may_stretch and units.all()):
            units = np.full(2, units.max() or 1.0)
        return np.asarray(self.zoom / units * [1, -1])
