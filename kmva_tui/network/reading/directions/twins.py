"""Streets that are listed once each way. Read as two two-way streets, neither would ever be vital."""

from dataclasses import dataclass

import numpy as np

from kmva_tui.network.model import Flags, Floats
from kmva_tui.network.reading.lines.junctions import spots_of
from kmva_tui.network.reading.lines.parts import joining_reach
from kmva_tui.network.reading.raw_network import RawNetwork
from kmva_tui.network.reading.tables import vocabulary
from kmva_tui.network.shapes import Places, Shapes
from kmva_tui.text import count

MOST, NEARLY_ALL, FEWEST = 0.5, 0.9, 4
NEARLY_EQUAL = 0.02
NONE = -1


@dataclass(frozen=True)
class _Twins:
    """Per pair, the row that runs from the lower node, and the other."""

    firsts: Places
    seconds: Places

    def __len__(self) -> int:
        return len(self.firsts)

    def only(self, chosen: Flags) -> "_Twins":
        return _Twins(self.firsts[chosen], self.seconds[chosen])


def settle_twins(
    raw: RawNetwork, two_way: Flags, lengths: Floats, backs: Floats, *, is_stated: bool, has_own_backs: bool
) -> None:
    """Changes `two_way`, and the lengths along and back, in place."""
    ends, input = raw.ends, raw.arcs.input
    rows = np.flatnonzero(two_way & (ends.tails != ends.heads) & np.isfinite(lengths))
    if len(rows) < 2 or raw.lists_once:
        return
    if raw.shapes and raw.shares is not None:
        twins = _drawn_twice(raw, rows, _outlines(raw.shapes))
    else:
        twins = _listed_twice(raw, rows, lengths, is_stated=is_stated)
    if has_own_backs:  # then a row that isn't the other's mirror is a link of its own
        one, other = twins.firsts, twins.seconds
        twins = twins.only(_are_alike(lengths[one], backs[other]) & _are_alike(backs[one], lengths[other]))
    if len(twins) and is_stated:
        backs[twins.firsts] = lengths[twins.seconds]
        lengths[twins.seconds] = backs[twins.seconds] = np.inf
        input.notices.append(
            "Links are listed once in each direction, so one row of each pair stands for both."
        )
    elif len(twins):
        two_way[twins.firsts] = two_way[twins.seconds] = False
        two_way &= ends.tails != ends.heads
        input.details["listed both ways"] = (
            f"{count(len(twins), 'street')}; --two-way closes both rows as one"
        )


def _drawn_twice(raw: RawNetwork, rows: Places, outlines: Floats) -> _Twins:
    assert raw.shapes
    pairs = _opposites(raw, rows, outlines.round(6))
    one, other = outlines[pairs.firsts], outlines[pairs.seconds]
    # A gap that was closed at a line's ends may run all along it.
    reach = np.tile(2 * joining_reach(raw.arcs.input, raw.shapes.points, raw.ends.nodes.frame), 3)
    extents = (one[:, 4:] - one[:, 2:4]).max(axis=1, keepdims=True)
    _report_copies(raw, rows, outlines[rows].round(6))
    return pairs.only((abs(one - other) <= np.minimum(reach, extents / 20)).all(axis=1))


def _listed_twice(raw: RawNetwork, rows: Places, lengths: Floats, *, is_stated: bool) -> _Twins:
    """Parallel links are common in a backbone, so only the file's habit tells."""
    arcs, pairs = raw.arcs, _opposites(raw, rows, lengths[:, None])
    if 2 * len(pairs) < max(NEARLY_ALL * len(rows), FEWEST):
        pairs = _of_one_name(raw, pairs)
    elif not is_stated:
        return pairs
    alike = pairs.only(_are_alike(lengths[pairs.firsts], lengths[pairs.seconds]))
    if 2 * len(alike) >= max(MOST * len(rows), FEWEST * is_stated):
        return alike if is_stated else pairs
    if arcs.find(("oneway",)) or (
        not is_stated and "direction from" in arcs.input.details
    ):  # they are streets
        return alike
    if len(alike) and np.ptp(lengths[rows]):
        arcs.input.notices.append(
            f"{count(len(alike), 'link')} may be listed twice, once each way, from {arcs.input.unit} "
            f"{arcs.place(alike.firsts.min())}. Both rows count, as parallel links."
        )
    return pairs.only(np.zeros(len(pairs), np.bool_))


def _are_alike(some: Floats, others: Floats) -> Flags:
    return np.isclose(some, others, rtol=NEARLY_EQUAL, atol=0)


def _of_one_name(raw: RawNetwork, pairs: _Twins) -> _Twins:
    """OSMnx lists a merged street's names in any order."""
    if not (column := raw.arcs.find(vocabulary.ARC_NAMES)):
        return pairs
    names, rows = raw.arcs.text(column), zip(pairs.firsts.tolist(), pairs.seconds.tolist(), strict=True)
    return pairs.only(np.array([sorted(names[one]) == sorted(names[other]) for one, other in rows], np.bool_))


def _opposites(raw: RawNetwork, rows: Places, looks: Floats) -> _Twins:
    """Rows that run opposite ways pair off: first those that look the same, then the rest in order."""
    rows = rows[np.lexsort(looks[rows].T[::-1])]
    same = _paired_off(raw, rows, looks[rows])
    rest = rows[~np.isin(rows, np.append(same.firsts, same.seconds))]
    others = _paired_off(raw, rest, np.empty((len(rest), 0)))
    return _Twins(np.append(same.firsts, others.firsts), np.append(same.seconds, others.seconds))


def _paired_off(raw: RawNetwork, rows: Places, looks: Floats) -> _Twins:
    """The n-th of a kind that runs one way goes with the n-th that runs the other."""
    tails, heads = raw.ends.tails[rows], raw.ends.heads[rows]
    kinds = spots_of(np.column_stack([np.minimum(tails, heads), np.maximum(tails, heads), looks]))
    order = np.argsort(sides := 2 * kinds + (tails > heads), kind="stable")
    rows, sides = rows[order], sides[order]
    others = np.arange(len(rows)) - np.searchsorted(sides, sides) + np.searchsorted(sides, sides + 1)
    is_first = (sides % 2 == 0) & (np.append(sides, NONE)[np.minimum(others, len(rows))] == sides + 1)
    return _Twins(rows[is_first], rows[others[is_first]])


def _outlines(shapes: Shapes) -> Floats:
    """Centre and corners: the same for a line and its reverse, and hardly for another between its nodes."""
    points = shapes.points
    steps, middles = np.hypot(*np.diff(points, axis=0).T) + 1e-300, (points[1:] + points[:-1]) / 2 - points[0]
    centres = [shapes.sums(steps * axis) / shapes.sums(steps) for axis in middles.T]
    corners = [extreme.reduceat(points, shapes.starts[:-1]) for extreme in (np.minimum, np.maximum)]
    return np.column_stack([*centres, *corners])


def _report_copies(raw: RawNetwork, rows: Places, looks: Floats) -> None:
    keys = spots_of(np.column_stack([raw.ends.tails[rows], raw.ends.heads[rows], looks]))
    if len(copies := rows[np.bincount(keys)[keys] > 1]):
        input = raw.arcs.input
        input.notices.append(
            f"{len(copies):,} lines lie on each other, from {input.unit} {raw.arcs.place(copies[0])}. "
            "They count as parallel links, so closing one changes nothing. Delete any that are copies."
        )
