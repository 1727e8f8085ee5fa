"""A layer of lines, wherever it came from. Its ends are named in columns, or else found where lines meet."""

from collections.abc import Sequence

import numpy as np

from kmva_tui.network.geodesy import Frame
from kmva_tui.network.model import Flags
from kmva_tui.network.reading.lines.junctions import spots_of
from kmva_tui.network.reading.lines.parts import Parts, all_points, chains_of, whole_lines
from kmva_tui.network.reading.links import end_columns, take_ends
from kmva_tui.network.reading.nodes import NO_NODE, Ends
from kmva_tui.network.reading.osm_tags import expand_other_tags, not_roads
from kmva_tui.network.reading.raw_network import RawNetwork
from kmva_tui.network.reading.tables import vocabulary
from kmva_tui.network.reading.tables.records import Records, listed
from kmva_tui.network.shapes import Points, Shapes

MOST_OVERPASSES = 0.2
"""Per place where lines end: further nodes there."""
_LEVELS = ("fzlev", "tzlev", "felev", "telev", "fromlevel", "tolevel", "zfrom", "zto", "fzlevel", "tzlevel")


def raw_from_lines(format: str, arcs: Records, geometries: Sequence[Parts], crs: str) -> RawNetwork:
    expand_other_tags(arcs)
    frame = Frame.of(all_points(geometries), crs)
    chains = chains_of(arcs.input, geometries, frame)
    shapes = whole_lines(chains)
    if columns := _end_columns(arcs, shapes):
        raw = RawNetwork(format, arcs, take_ends(arcs, *columns))
        raw.ends.nodes.frame = frame
        add_shapes(raw, shapes)
        return raw
    return _joined(format, arcs, chains, frame)


def add_wkt_shapes(raw: RawNetwork, geometries: Sequence[Parts], crs: str) -> None:
    """For a network whose links name their ends."""
    nodes = raw.ends.nodes
    if nodes.coordinates is None:
        nodes.frame = Frame.of(all_points(geometries), crs)
    add_shapes(raw, whole_lines(chains_of(raw.arcs.input, geometries, nodes.frame)))


def add_shapes(raw: RawNetwork, shapes: Shapes) -> None:
    """Turn the lines that were drawn from head to tail. Nodes without a position go where lines meet."""
    ends, nodes, (firsts, lasts) = raw.ends, raw.ends.nodes, shapes.tips
    if nodes.coordinates is None:
        turned = _turned_by_neighbours(ends, firsts, lasts)
        nodes.coordinates = np.full((len(nodes.ids), 2), np.nan)
        for indices, tips in (ends.heads, (firsts, lasts)), (ends.tails, (lasts, firsts)):
            points = np.where(turned[:, None], *tips)
            known = (indices != NO_NODE) & ~np.isnan(points[:, 0])
            nodes.coordinates[indices[known]] = points[known]
    else:
        tails, heads = nodes.coordinates[ends.tails], nodes.coordinates[ends.heads]
        misses = [
            abs(tails - one).sum(axis=1) + abs(heads - other).sum(axis=1)
            for one, other in ((firsts, lasts), (lasts, firsts))
        ]
        turned = misses[1] < misses[0]
        if (np.minimum(*misses) > 10 * abs(tails - heads).sum(axis=1)).mean() > 0.5:
            raw.arcs.input.notices.append(
                "The links' shapes were left out: they lie nowhere near their nodes."
            )
            return
    raw.shapes = shapes.select(np.arange(len(shapes)), turned)


def _turned_by_neighbours(ends: Ends, firsts: Points, lasts: Points) -> Flags:
    """Each line lies the way round in which more tips of its nodes' other lines coincide with its own."""
    tips = spots_of(np.vstack([firsts, lasts]).round(6)).reshape(2, -1)
    sightings = np.array(
        [
            (nodes.astype(np.int64) + 1) * tips.size + spots
            for nodes in (ends.tails, ends.heads)
            for spots in tips
        ]
    )
    _, inverse, counts = np.unique(sightings.ravel(), return_inverse=True, return_counts=True)
    tail_first, tail_last, head_first, head_last = counts[inverse].reshape(4, -1)
    return np.asarray(tail_last + head_first > tail_first + head_last)


def _end_columns(arcs: Records, shapes: Shapes) -> tuple[str, str] | None:
    """`from` and `to` may be cross streets or mileposts. They are nodes if they agree with the lines."""
    columns = end_columns(arcs)
    if columns is None or arcs.input.options.from_column or arcs.input.options.to_column:
        return columns
    names = [name for pair in zip(*map(arcs.text, columns), strict=True) for name in pair]
    if not any(names):
        return None
    tips = np.stack(shapes.tips, axis=1)
    if _stay_in_place(names, tips) and (vocabulary.names_nodes(*columns) or _meet_as_lines_do(names, tips)):
        return columns
    arcs.input.notices.append(
        f"{listed(columns)} don't agree with the lines' positions, so lines were joined where they meet. "
        "To use them anyway, give --from-column and --to-column."
    )
    return None


def _stay_in_place(names: list[str], tips: Points) -> bool:
    reaches = np.abs(tips[:, 0] - tips[:, 1]).max(axis=1) / 2  # lines may stop short of a node
    first_rows: dict[str, int] = {}
    others = tips[[first_rows.setdefault(name, at // 2) for at, name in enumerate(names)]]
    # Either line may be drawn backwards, so any of its tips will do.
    apart = np.abs(np.repeat(tips, 2, axis=0)[:, :, None] - others[:, None]).max(axis=3).min(axis=(1, 2))
    return bool(np.count_nonzero(apart > np.repeat(reaches, 2)) + names.count("") <= len(tips) / 2)


def _meet_as_lines_do(names: list[str], tips: Points) -> bool:
    """A junction has one id, but a milepost or a house number for each of its roads."""
    place_count = int(spots_of(tips.reshape(-1, 2).round(6)).max()) + 1
    return len(set(names)) - place_count <= MOST_OVERPASSES * place_count


def _joined(format: str, arcs: Records, chains: Sequence[Parts], frame: Frame) -> RawNetwork:
    from kmva_tui.network.reading.lines.joining import join  # SciPy and shapely are slow to import

    for row in (row for row, parts in enumerate(chains) if not parts):
        arcs.input.reject(arcs.place(row), "its geometry isn't a line", "Draw it again")
    # A row's further parts come last, so that every row keeps its number.
    drawn = sorted(
        ((row, at) for row, parts in enumerate(chains) for at in range(len(parts))),
        key=lambda each: each[1] > 0,
    )
    if not drawn:
        raise arcs.input.error("no arcs were found: no feature is a line.")
    if levels := arcs.find(_LEVELS):
        arcs.input.notices.append(
            f"The column {levels!r} wasn't applied: lines that share a vertex join, whatever their levels."
        )
    rows = np.array([row for row, _ in drawn])
    joined = join(
        arcs.input, Shapes.of([chains[row][at] for row, at in drawn]), frame, ~not_roads(arcs)[rows]
    )
    rows = rows[joined.lines]
    shares = joined.lengths / np.bincount(rows, joined.lengths)[rows]
    return RawNetwork(
        format, arcs.select(rows), joined.ends, undirected=True, shapes=joined.shapes, shares=shares
    )
