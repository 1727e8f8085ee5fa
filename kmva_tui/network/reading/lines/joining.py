"""From lines alone to nodes and arcs.

Numbers are the same whatever is joined. Line ends are numbered as they first appear, and a line's first piece
has the line's number. Junctions inside lines, and further pieces, come after those.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from kmva_tui.network.geodesy import Frame
from kmva_tui.network.model import Flags, Floats, NumberedIds, position_label
from kmva_tui.network.reading.inputs import Input
from kmva_tui.network.reading.lines.gaps import GapFinder, Gaps
from kmva_tui.network.reading.lines.junctions import Drawing, spots_of
from kmva_tui.network.reading.lines.parts import ALWAYS_JOINED, metre_of
from kmva_tui.network.reading.nodes import Ends, Nodes
from kmva_tui.network.shapes import Places, Points, Shapes
from kmva_tui.text import count, number, percent

DECIMALS = 7
"""Points that agree to this many decimals are one spot."""
NEAR_MISS = 2.0
"""In metres."""
LEAST_MAIN_PART = 0.8
NONE = -1


class Joined(NamedTuple):
    """Per arc."""

    lines: Places
    lengths: Floats
    """Roughly, and never zero."""
    ends: Ends
    shapes: Shapes


def join(input: Input, shapes: Shapes, frame: Frame, joining: Flags) -> Joined:
    """Lines that aren't `joining`, such as fences, are numbered but never cut others."""
    drawing = Drawing(shapes, spots_of(shapes.points.round(DECIMALS)))
    numbered = np.column_stack([drawing.spots[drawing.firsts], drawing.spots[drawing.lasts]]).ravel()
    scale = frame.metres_per_unit(shapes.points)
    metres = (shapes.points - shapes.points[0]) * scale
    unit = metre_of(shapes.points, frame)
    _unite_inner_spots(drawing, metres, ALWAYS_JOINED * unit)
    closed, missed = _gaps(input, drawing, GapFinder(drawing, metres, joining), joining, unit)

    is_junction, inside = drawing.junctions(joining), (closed.shares > 0) & (closed.shares < 1)
    met = closed.only(~inside)
    is_junction[drawing.spots[met.vertices]] = True
    node_of = _parts(len(is_junction), met.spots, drawing.spots[met.vertices])
    spot_points = np.empty((len(is_junction), 2))
    spot_points[drawing.spots[::-1]] = shapes.points[::-1]
    drawing = _with_landings(drawing, closed.only(inside))

    steps = np.hypot(*(np.diff(drawing.shapes.points, axis=0) * scale).T)
    loops = np.append(0, np.cumsum(steps)) / (3 * max(ALWAYS_JOINED * unit, input.options.snap or 0) or 1)
    cuts = is_junction[drawing.spots] & joining[drawing.shapes.owners]
    lines, firsts, lasts = drawing.pieces(cuts, node_of[drawing.spots], loops)
    order = np.argsort(np.append(False, lines[1:] == lines[:-1]), kind="stable")
    lines, firsts, lasts = lines[order], firsts[order], lasts[order]

    pieces = drawing.shapes.between(firsts, lasts)
    ends = _ends(numbered, drawing.spots[firsts], drawing.spots[lasts], node_of, spot_points)
    ends.nodes.frame = frame
    _report(input, ends, joining[lines], len(lines) - len(shapes), closed)
    if len(missed.spots):
        _report_near_misses(input, spot_points[np.unique(missed.spots)], float(missed.widths.max()))
    lengths = pieces.sums(np.hypot(*(np.diff(pieces.points, axis=0) * scale).T)) + 1e-300
    return Joined(lines, lengths, ends, pieces)


def _unite_inner_spots(drawing: Drawing, metres: Points, reach: float) -> None:
    """Two lines share a vertex even if one has it a hair off. Line ends keep their own spots, and numbers."""
    places = np.full(len(metres), NONE)
    places[drawing.spots] = np.arange(len(metres))
    places[drawing.spots[drawing.firsts]] = places[drawing.spots[drawing.lasts]] = NONE
    inner = np.flatnonzero(places != NONE)
    points = metres[places[inner]]
    others = KDTree(points, balanced_tree=False).query(points, k=[2], distance_upper_bound=reach)[1][:, 0]
    if (has_other := others < len(inner)).any():
        parts = _parts(len(metres), inner[has_other], inner[others[has_other]])
        drawing.spots = np.unique(parts, return_index=True)[1][parts][drawing.spots]


def _gaps(
    input: Input, drawing: Drawing, finder: GapFinder, joining: Flags, unit: float
) -> tuple[Gaps, Gaps]:
    """Those to close, and near misses that stay open."""
    least, spots = ALWAYS_JOINED * unit, drawing.spots
    snap, is_loose = max(input.options.snap or 0, least), drawing.neighbour_counts(joining) == 1
    gaps = finder.near(finder.tips, snap)
    is_tiny = gaps.widths <= least
    wide = _worth_closing(drawing, finder.at_vertices(gaps.only(~is_tiny), snap), finder, is_loose, snap)
    tiny = finder.at_vertices(gaps.only(is_tiny), least)
    closed = Gaps.together([tiny, wide])

    is_loose[closed.spots] = is_loose[spots[closed.vertices[closed.shares % 1 == 0]]] = False
    reach = max(NEAR_MISS * unit, snap)
    missed = finder.at_vertices(finder.near(finder.tips[is_loose[spots[finder.tips]]], reach), reach)
    return closed, _worth_closing(drawing, missed, finder, is_loose, reach)


def _worth_closing(drawing: Drawing, gaps: Gaps, finder: GapFinder, is_loose: Flags, reach: float) -> Gaps:
    """An end joins other ends. Only a loose one joins the side of a line, and then only the nearest: a
    junction may well lie under a bridge. The two ends of a short line don't join each other."""
    size, spots = len(is_loose), drawing.spots
    short = finder.along[drawing.lasts] - finder.along[drawing.firsts] <= 2 * reach
    tails, heads = spots[drawing.firsts[short]], spots[drawing.lasts[short]]
    linked = np.concatenate([tails * size + heads, heads * size + tails])
    is_tip = np.zeros(size, np.bool_)
    is_tip[spots[finder.tips]] = True
    at_tip = (gaps.shares % 1 == 0) & is_tip[spots[gaps.vertices]]
    nearest = np.full(size, np.inf)
    np.minimum.at(nearest, gaps.spots, gaps.widths)
    is_nearest = is_loose[gaps.spots] & (gaps.widths <= nearest[gaps.spots] * (1 + 1e-6))
    is_own = np.isin(gaps.spots * size + spots[gaps.vertices], linked) & (gaps.shares % 1 == 0)
    return gaps.only((at_tip | is_nearest) & ~is_own)


def _with_landings(drawing: Drawing, landings: Gaps) -> Drawing:
    """With a new vertex wherever a line's end lands between two, at the spot of that end."""
    order, points = np.lexsort((landings.shares, landings.steps)), drawing.shapes.points
    steps, shares = landings.steps[order], landings.shares[order, None]
    between = points[steps] * (1 - shares) + points[steps + 1] * shares
    sizes = drawing.shapes.sizes + np.bincount(drawing.shapes.owners[steps], minlength=len(drawing.shapes))
    shapes = Shapes.sized(np.insert(points, steps + 1, between, axis=0), sizes)
    return Drawing(shapes, np.insert(drawing.spots, steps + 1, landings.spots[order]))


def _parts(size: int, some: Places, others: Places) -> Places:
    """A number for each of so many things, the same for those that these pairs connect."""
    pairs = coo_array((np.ones(len(some), np.bool_), (some, others)), shape=(size, size))
    return np.asarray(connected_components(pairs, directed=False)[1], np.int64)


def _ends(numbered: Places, tails: Places, heads: Places, node_of: Places, points: Points) -> Ends:
    """From spots. Of those that are joined, the first numbers the node, and the others are its aliases."""
    mentioned = np.concatenate([numbered, np.column_stack([tails, heads]).ravel()])
    spots = mentioned[np.sort(np.unique(mentioned, return_index=True)[1])]
    leaders = np.sort(np.unique(node_of[spots], return_index=True)[1])
    index = np.zeros(len(node_of), np.int32)
    index[node_of[spots[leaders]]] = np.arange(len(leaders))
    labels = [position_label(x, y) for x, y in points[spots].round(DECIMALS).tolist()]
    nodes = Nodes(
        NumberedIds(leaders + 1), [labels[at] for at in leaders.tolist()], coordinates=points[spots[leaders]]
    )
    for at in np.setdiff1d(np.arange(len(spots)), leaders, assume_unique=True).tolist():
        nodes.aliases |= dict.fromkeys((str(at + 1), labels[at]), int(index[node_of[spots[at]]]))
    return Ends(nodes, index[node_of[tails]], index[node_of[heads]])


def _report(input: Input, ends: Ends, joining: Flags, cut_count: int, closed: Gaps) -> None:
    input.details["ends"] = "where lines meet"
    gap_count = len(ends.nodes.aliases) // 2 + len(np.unique(closed.spots[closed.shares % 1 > 0]))
    if facts := [count(*each) for each in ((cut_count, "split"), (gap_count, "closed gap")) if each[0]]:
        input.details["joins"] = " and ".join(facts)
    parts = _parts(
        len(ends.nodes.ids), ends.tails[joining].astype(np.int64), ends.heads[joining].astype(np.int64)
    )
    sizes = np.bincount(parts[ends.tails[joining]])
    if len(sizes) and sizes.max() < LEAST_MAIN_PART * sizes.sum():
        input.notices.append(
            f"The lines fall into {np.count_nonzero(sizes):,} separate parts, and the largest has only "
            f"{percent(sizes.max() / sizes.sum())} of them. If they should meet, try --snap 1. Lines that "
            "cross without a common vertex count as bridges: if those are junctions, split them there."
        )


def _report_near_misses(input: Input, points: Points, widest: float) -> None:
    snap = number(float(np.ceil(widest * 10) / 10))
    input.notices.append(
        f"{count(len(points), 'line end')}, such as at {position_label(*points[0].round(DECIMALS))}, "
        f"stop{'s' * (len(points) == 1)} just short of another line. To join them, give --snap {snap}."
    )
