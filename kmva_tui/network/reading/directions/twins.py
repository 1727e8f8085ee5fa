"""Streets that are listed once each way. Read as two two-way streets, neither would ever be vital."""

import numpy as np

from kmva_tui.network.model import Flags, Floats
from kmva_tui.network.reading.lines.junctions import spots_of
from kmva_tui.network.reading.raw_network import RawNetwork
from kmva_tui.network.shapes import Places, Shapes
from kmva_tui.text import count

MOST, NEARLY_ALL = 0.5, 0.9


def settle_twins(raw: RawNetwork, two_way: Flags, lengths: Floats, *, is_stated: bool) -> None:
    """Changes `two_way` and `lengths` in place."""
    ends, details = raw.ends, raw.arcs.input.details
    rows = np.flatnonzero(two_way & (ends.tails != ends.heads) & np.isfinite(lengths))
    if len(rows) < 2 or raw.lists_once:
        return
    if is_stated:
        # Parallel links are common in a backbone, so it takes a whole file of equal pairs.
        twinned = rows[_have_opposites(raw, rows, lengths[rows, None])]
        if len(twinned) >= max(NEARLY_ALL * len(rows), 4):
            lengths[twinned[ends.tails[twinned] > ends.heads[twinned]]] = np.inf
            raw.arcs.input.notices.append(
                "Each link is listed once in each direction, so one row of each pair stands for both."
            )
        return
    is_drawn = raw.shares is not None
    looks = _outlines(raw.shapes)[rows] if raw.shapes and is_drawn else np.empty((len(rows), 0))
    twinned = rows[_have_opposites(raw, rows, looks)]
    if len(twinned) and (is_drawn or len(twinned) >= MOST * len(rows)):
        two_way[twinned] = False
        two_way &= ends.tails != ends.heads
        details["listed both ways"] = (
            f"{count(len(twinned) // 2, 'street')}; --two-way closes both rows as one"
        )
    if is_drawn:
        _report_copies(raw, rows, looks)


def _have_opposites(raw: RawNetwork, rows: Places, looks: Floats) -> Flags:
    """Rows pair off one to one with those that look the same and run the other way."""
    tails, heads = raw.ends.tails[rows], raw.ends.heads[rows]
    keys = np.vstack([np.column_stack([tails, heads, looks]), np.column_stack([heads, tails, looks])])
    own, opposite = spots_of(keys).reshape(2, -1)
    order = np.argsort(own, kind="stable")
    ranks = np.empty(len(rows), np.int64)
    ranks[order] = np.arange(len(rows)) - np.searchsorted(own[order], own[order])
    return np.asarray(ranks < np.bincount(own, minlength=2 * len(rows))[opposite])


def _outlines(shapes: Shapes) -> Floats:
    """The same for a line and its reverse, and hardly for any other between the same nodes."""
    boxes = [extreme.reduceat(shapes.points, shapes.starts[:-1]) for extreme in (np.minimum, np.maximum)]
    return np.column_stack([*boxes, shapes.sizes]).round(6)


def _report_copies(raw: RawNetwork, rows: Places, looks: Floats) -> None:
    keys = spots_of(np.column_stack([raw.ends.tails[rows], raw.ends.heads[rows], looks]))
    if len(copies := rows[np.bincount(keys)[keys] > 1]):
        input = raw.arcs.input
        input.notices.append(
            f"{len(copies):,} lines lie on each other, from {input.unit} {raw.arcs.place(copies[0])}. "
            "They count as parallel links, so closing one changes nothing. Delete any that are copies."
        )
