"""A map as SVG paths, on a grid of whole numbers, since those are short to write."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from textwrap import shorten
from typing import NamedTuple

import numpy as np

from kmva_tui.network.landmarks import SETTLEMENTS, node_beside, search_landmarks
from kmva_tui.network.model import Network
from kmva_tui.network.shapes import Points, Shapes
from kmva_tui.network.streets import Streets
from kmva_tui.report.maps.base import BaseMap, base_map
from kmva_tui.report.maps.features import Feature, Kind

GRID = 60_000
MARGIN = 0.12
MOST_OF_ROUTE = 0.25
"""A page has more room than a terminal, and in print it can't be moved."""
MOST_SETTLEMENTS = 12
MAIN_ROAD_SHARE = 0.15
MOST_NAMED_STREETS, POINTS_PER_FEATURE = 4000, 50
HARM_STEPS = (0.05, 0.15, 0.35, 0.65)
# From the bottom up.
LEGEND: dict[Kind, str] = {
    "route before": "Route before",
    "fewer trips": "Fewer trips",
    "more trips": "More trips",
    "route after": "Route after",
    "harm": "Harm: darker and wider is worse",
    "cut": "Cuts a route",
    "stretch": "Could close instead",
    "protected": "Already protected",
    "defended": "Protected",
    "closure": "Closed",
    "cut off": "Trips cut off",
    "end": "",
}
SIGNS: dict[Kind, str] = {"closure": "× ", "defended": "✓ ", "protected": "✓ ", "cut off": "! "}


class Line(NamedTuple):
    classes: str
    path: str
    text: str


class Pin(NamedTuple):
    classes: str
    x: int
    y: int
    label: str
    text: str


@dataclass(frozen=True)
class Drawing:
    view: list[int]
    """Left, top, width and height."""
    whole: list[int]
    lines: list[Line]
    pins: list[Pin]
    legend: list[tuple[str, str]]
    metres_per_unit: float | None
    caption: str


def draw(network: Network, features: Sequence[Feature], most_points: int) -> Drawing:
    # Features come largest first, and each carries a sentence.
    minor = [each for each in features if each.size < 1 or each.kind == "cut"]
    dropped = set(map(id, minor[most_points // POINTS_PER_FEATURE :]))
    features = sorted(
        (each for each in features if id(each) not in dropped),
        key=lambda each: (list(LEGEND).index(each.kind), each.size),
    )
    base = base_map(network, features)
    opening, whole = base.opening_box(features, MOST_OF_ROUTE), base.box()
    scale = GRID / (np.ptp(whole, axis=0).max() or 1.0)
    geometry = base.geometry.moved(lambda points: (points - whole[0]) * [scale, -scale])
    on_grid = BaseMap(geometry, base.thinned(most_points, opening))
    lines, pins = _streets(network, on_grid), []
    for each in features:
        classes = each.kind.replace(" ", "-") + f" size{np.searchsorted(HARM_STEPS, each.size)}"
        if len(points := geometry.points(each)):
            lines.append(Line(classes, _path(Shapes.of([points])), each.text))
        if each.label and (middle := geometry.middle(each)) is not None:
            x, y = map(round, middle)
            name = each.name * (each.name != each.label and not each.name.isdecimal())
            label = shorten(f"{SIGNS.get(each.kind, '')}{each.label[:20]} {name}", 32, placeholder="…")
            pins.append(Pin(classes, x, y, label, each.text))
    named, box = {each.name for each in features}, np.sort((opening - whole[0]) * [scale, -scale], axis=0)
    pins += (pin for pin in _settlements(network, geometry.places, box) if pin.label not in named)
    kinds = {each.kind for each in features}
    captions = ["The file has no coordinates, so this layout is computed."] * base.is_laid_out
    captions += ["Minor streets are left out."] * (len(on_grid.arcs) < len(base.arcs))
    captions += ["The smallest effects are left out."] * bool(dropped)
    return Drawing(
        _view((opening - whole[0]) * [scale, -scale]),
        _view((whole - whole[0]) * [scale, -scale]),
        lines,
        pins,
        [
            (kind.replace(" ", "-"), words)
            for kind, words in reversed(LEGEND.items())
            if kind in kinds and words
        ],
        base.metres_per_unit and base.metres_per_unit / scale,
        " ".join(captions),
    )


def _settlements(network: Network, places: Points, box: Points) -> Iterator[Pin]:
    """The largest in the box, to find one's bearings by."""
    found = [each for each in search_landmarks(network, "") if each.kind in SETTLEMENTS][:200]
    beside = ((each, places[node_beside(network, each)]) for each in found)
    inside = ((each, point) for each, point in beside if ((box[0] <= point) & (point <= box[1])).all())
    for each, (x, y) in islice(inside, MOST_SETTLEMENTS):
        yield Pin("settlement", round(x), round(y), each.name, each.kind)


def _streets(network: Network, base: BaseMap) -> list[Line]:
    """One path for each name, so that pointing at a street names it."""
    names, main = Streets(network).names, len(base.arcs) * MAIN_ROAD_SHARE
    groups: dict[tuple[bool, str], list[int]] = {}
    for place, arc in enumerate(base.arcs.tolist()):
        key = place < main, names[arc] if names else ""
        groups.setdefault(
            key if key in groups or len(groups) < MOST_NAMED_STREETS else (key[0], ""), []
        ).append(arc)
    return [
        Line("street main" if is_main else "street", _path(base.geometry.lines(arcs)), name)
        for (is_main, name), arcs in sorted(groups.items())
    ]


def _path(shapes: Shapes) -> str:
    """A point is a line of no length, which a round cap makes a dot."""
    points = np.nan_to_num(shapes.points).round().astype(np.int64)
    steps = np.diff(points, axis=0, prepend=[[0, 0]]).tolist()
    words = [f"{x} {y}" for x, y in steps]
    return "".join(
        f"m{words[start]} {' '.join(words[start + 1 : end]) or '0 0'}"
        for start, end in zip(shapes.starts[:-1].tolist(), shapes.starts[1:].tolist(), strict=True)
    ).replace(" -", "-")


def _view(corners: Points) -> list[int]:
    size = np.maximum(np.ptp(corners, axis=0), 10)
    size += 2 * MARGIN * size.max()
    return [*map(round, corners.mean(axis=0) - size / 2), *map(round, size)]
