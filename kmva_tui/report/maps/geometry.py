"""Where nodes and arcs lie: on their true shapes where the file has those, and otherwise straight."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from kmva_tui.network.model import Indices, Network
from kmva_tui.network.shapes import Points, Shapes
from kmva_tui.report.maps.features import Feature


@dataclass(frozen=True, eq=False)
class Geometry:
    """NaN stands for a place that isn't known."""

    places: Points
    shapes: Shapes

    @classmethod
    def straight(cls, network: Network, places: Points) -> "Geometry":
        points = places[np.column_stack([network.tails, network.heads]).ravel()]
        return cls(places, Shapes.sized(points, np.full(network.arc_count, 2)))

    @classmethod
    def of(cls, network: Network, places: Points) -> "Geometry":
        straight, drawn = cls.straight(network, places), network.shapes
        if drawn is None:
            return straight
        both = Shapes.sized(
            np.vstack([drawn.points, straight.shapes.points]), np.append(drawn.sizes, straight.shapes.sizes)
        )
        lines = np.arange(len(drawn)) + len(drawn) * (drawn.sizes == 0)
        return cls(places, both.select(lines, np.zeros(len(drawn), bool)))

    def moved(self, move: Callable[[Points], Points]) -> "Geometry":
        return Geometry(move(self.places), Shapes(move(self.shapes.points), self.shapes.starts))

    def lines(self, arcs: Sequence[int] | Indices, turned: Sequence[bool] = ()) -> Shapes:
        chosen = np.asarray(arcs, np.int64)
        return self.shapes.select(
            chosen, np.asarray(turned, bool) if len(turned) else np.zeros(len(chosen), bool)
        )

    def points(self, feature: Feature) -> Points:
        """One for a node, and none if nothing of it has a place."""
        points = (
            self.lines(feature.arcs, feature.turned).points
            if feature.node is None
            else self.places[[feature.node]]
        )
        points = points[np.isfinite(points).all(axis=1)]
        return np.compress(
            np.append(True, np.diff(points, axis=0).any(axis=1))[: len(points)], points, axis=0
        )

    def middle(self, feature: Feature) -> Points | None:
        if not len(points := self.points(feature)):
            return None
        reach = np.append(0, np.cumsum(np.hypot(*np.diff(points, axis=0).T)))
        return np.array([np.interp(reach[-1] / 2, reach, axis) for axis in points.T])
