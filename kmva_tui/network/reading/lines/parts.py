"""The parts of a multi-line, which come in any order and direction."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from kmva_tui.network.geodesy import Frame
from kmva_tui.network.model import Floats
from kmva_tui.network.reading.inputs import Input
from kmva_tui.network.shapes import Points, Shapes

Parts = Sequence[Points]
"""One row's geometry; empty if it has none that can be used."""

ALWAYS_JOINED = 0.01
"""In metres."""
MOST_ORDERED = 500


def metre_of(points: Points, frame: Frame) -> float:
    """1, unless a drawing in unknown units is so small that a centimetre would be a street."""
    return 1.0 if frame.is_on_earth else min(1.0, float(np.ptp(points, axis=0).max()) / 1000)


def joining_reach(input: Input, points: Points, frame: Frame) -> Floats:
    """The widest gap that is closed, along x and y in the coordinates' own unit."""
    return max(ALWAYS_JOINED * metre_of(points, frame), input.options.snap or 0) / frame.metres_per_unit(
        points
    )


def chains_of(input: Input, geometries: Sequence[Parts], frame: Frame) -> list[Parts]:
    """Per row, as few lines as its parts make. Each runs as its first part does."""
    chains = [
        parts if len(parts) < 2 or not _are_in_order(parts) else [_spliced(parts)] for parts in geometries
    ]
    if any(len(parts) > 1 for parts in chains):
        reach = joining_reach(input, all_points(geometries), frame)
        return [parts if len(parts) < 2 else _merged(_touching(parts, reach)) for parts in chains]
    return chains


def all_points(geometries: Sequence[Parts]) -> Points:
    return np.concatenate([np.empty((0, 2)), *(part for parts in geometries for part in parts)])


def whole_lines(chains: Sequence[Parts]) -> Shapes:
    """One line to a row. Parts that don't join up are drawn one after the other."""
    return Shapes.of([parts[0] if len(parts) == 1 else all_points([_end_to_end(parts)]) for parts in chains])


def _are_in_order(parts: Parts) -> bool:
    return all((first[-1] == second[0]).all() for first, second in pairwise(parts))


def _spliced(parts: Parts) -> Points:
    return np.concatenate([parts[0], *(part[1:] for part in parts[1:])])


def _touching(parts: Parts, reach: Floats) -> Parts:
    """Each tip is moved onto the first that is within reach. The tips of a short part stay where they are."""
    from scipy.spatial import KDTree

    tips = np.array([(part[0], part[-1]) for part in parts]).reshape(-1, 2)
    if not reach.all():
        return parts
    nearest = KDTree(tips / reach).query(tips / reach, k=[1, 2, 3], distance_upper_bound=1)[1]
    firsts = np.minimum(nearest.min(axis=1), np.arange(len(tips))).reshape(-1, 2)
    return [
        part if first == last else np.vstack([tips[first], part[1:-1], tips[last]])
        for part, (first, last) in zip(parts, firsts.tolist(), strict=True)
    ]


def _merged(parts: Parts) -> Parts:
    import shapely

    merged = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(list(parts))))
    steps = [(*one, *other) for part in parts for one, other in pairwise(part.tolist())]
    ranks: dict[object, int] = {step: rank for rank, step in reversed(list(enumerate(steps)))}

    def first_step(line: Points) -> int:
        return min(ranks.get((*one, *other), len(steps)) for one, other in pairwise(line.tolist()))

    lines = [min(line, line[::-1], key=first_step) for line in map(shapely.get_coordinates, merged)]
    return sorted(lines, key=first_step)


def _end_to_end(parts: Parts) -> Parts:
    """The line grows by whichever part is nearest to either of its ends."""
    if len(parts) > MOST_ORDERED:
        return parts
    line, rest = list(parts[:1]), list(parts[1:])
    while rest:
        offsets = np.array([(part[0], part[-1]) for part in rest])[:, :, None] - (line[-1][-1], line[0][0])
        gaps = np.linalg.norm(offsets, axis=3)
        at, its_tip, is_before = map(int, np.unravel_index(gaps.argmin(), gaps.shape))
        line.insert(0 if is_before else len(line), rest.pop(at)[:: 1 if its_tip == is_before else -1])
    return line
