"""Maps for the terminal, and what lies under its cursor."""

from collections.abc import Sequence

import numpy as np

from kmva_tui.fitness.evaluator import Evaluator
from kmva_tui.network.landmarks import node_beside, search_landmarks
from kmva_tui.network.model import Floats, Indices, Landmark, Network
from kmva_tui.network.shapes import Shapes
from kmva_tui.network.streets import Streets
from kmva_tui.problem.model import Closed
from kmva_tui.report.maps.base import base_map
from kmva_tui.report.maps.features import Feature
from kmva_tui.runs import describe
from kmva_tui.ui.helper.messages import Mark, Place, Pointee, Scene, Spot

MOST_POINTS = 800_000
LEAST_CHANGE = 0.1
"""Of the largest change in trips. A terminal has no thin lines for the smaller ones."""
MOST_PLACES, MOST_LANDMARKS = 50, 10


def scene(network: Network, features: Sequence[Feature] = ()) -> Scene:
    base = base_map(network, features)
    views = [base.opening_box(features), base.box(features), base.box()]
    arcs = base.thinned(MOST_POINTS, views[0])
    streets, owners = _straight_lines(base.geometry.lines(arcs))
    shown = [each for each in features if each.size >= LEAST_CHANGE and each.arcs]
    lines: dict[str, Floats] = {
        kind: _straight_lines(Shapes.of([base.geometry.points(each) for each in shown if each.kind == kind]))[
            0
        ]
        for kind in {each.kind for each in shown}
    }
    middles = ((each, base.geometry.middle(each)) for each in features if each.label)
    marks = [Mark(each.kind, each.label, *middle.tolist()) for each, middle in middles if middle is not None]
    distinct = [view for at, view in enumerate(views) if not at or not np.array_equal(view, views[at - 1])]
    # By column, since the app compares whole columns at every key.
    return Scene(np.asfortranarray(streets), arcs[owners], lines, marks, distinct, base.is_laid_out)


def pointee(evaluator: Evaluator, spot: Spot, closed: Closed) -> Pointee:
    """Of the arcs that lie on top of each other there: one that is closed, or else one that is in use."""
    problem, network = evaluator.problem, evaluator.problem.network
    tail, head = int(network.tails[spot.arc]), int(network.heads[spot.arc])
    if problem.question.close == "nodes":
        elements = [node := head if spot.is_near_head else tail]
        text = problem.streets.place(node)
    else:
        elements = [spot.arc, *np.flatnonzero((network.tails == head) & (network.heads == tail)).tolist()]
        text = (
            problem.streets.road([spot.arc], tail, head)
            or f"{network.node_name(tail)} – {network.node_name(head)}"
        )
    used = evaluator.used(closed) | evaluator.used(Closed())
    owners = [owner for element in elements for owner in problem.candidates.holding(element)]
    if not owners:
        return Pointee(None, f"{text} (protected)")
    closure = describe.closure(problem, max(owners, key=lambda each: (each in closed, each in used)))
    return Pointee(closure.id, closure.label)


class Places:
    """For choosing ends."""

    def __init__(self, network: Network) -> None:
        self.network, self._streets = network, Streets(network)
        self._base = base_map(network)

    def matching(self, text: str) -> list[Place]:
        landmarks = list(map(self._landmark, search_landmarks(self.network, text)[:MOST_LANDMARKS]))
        found = self._streets.search(text, MOST_PLACES)
        if text in self.network.node_ids:
            found.insert(0, (self._streets.place(node := self.network.node_ids.index(text)), node))
        return landmarks + [self._place(node)._replace(text=words) for words, node in found]

    def at(self, spot: Spot) -> Place:
        return self._place(int((self.network.heads if spot.is_near_head else self.network.tails)[spot.arc]))

    def _landmark(self, landmark: Landmark) -> Place:
        beside = self._place(node_beside(self.network, landmark))
        return Place(self._streets.address(landmark), f"{landmark.name} ({landmark.kind})", beside.point)

    def _place(self, node: int) -> Place:
        x, y = self._base.geometry.places[node].tolist()
        return Place(
            self._streets.address(node), self._streets.place(node), (x, y) if np.isfinite(x + y) else None
        )


def _straight_lines(shapes: Shapes) -> tuple[Floats, Indices]:
    """And for each, its shape."""
    owners, lines = shapes.owners, np.hstack([shapes.points[:-1], shapes.points[1:]])
    kept = (owners[1:] == owners[:-1]) & np.isfinite(lines).all(axis=1)
    return lines[kept], owners[1:][kept].astype(np.int32)
