"""From a format's raw network to a network: the one place where options apply and every format is checked."""

from typing import Literal, NamedTuple

import numpy as np

from kmva_tui.network.model import Flags, Floats, Network
from kmva_tui.network.read_options import Reading
from kmva_tui.network.reading import attributes, osm_tags
from kmva_tui.network.reading.directions import modes
from kmva_tui.network.reading.directions.travel import find_travel
from kmva_tui.network.reading.directions.twins import settle_twins
from kmva_tui.network.reading.lengths import HOPS, Weight, choose_weight, measure
from kmva_tui.network.reading.lines.layers import add_wkt_shapes
from kmva_tui.network.reading.lines.wkt import take_wkt
from kmva_tui.network.reading.nodes import NO_NODE
from kmva_tui.network.reading.raw_network import RawNetwork
from kmva_tui.network.reading.tables.direction_words import Way, Ways
from kmva_tui.network.reading.tables.records import Records
from kmva_tui.text import number, one_line


class _Arcs(NamedTuple):
    """Per row, with those that run only against it turned round."""

    turned: Flags
    two_way: Flags
    lengths: Floats
    """NaN for a row that was rejected."""
    back_lengths: Floats | None


def assemble(raw: RawNetwork) -> Network:
    records, ends, nodes = raw.arcs, raw.ends, raw.ends.nodes
    if not len(records) or not len(nodes.ids):
        raise _no_arcs(records)
    if raw.shapes is None:  # a layer of lines has had this done
        osm_tags.expand_other_tags(records)
    if (drawn := take_wkt(records)) is not None and raw.shapes is None:
        add_wkt_shapes(raw, *drawn)
    if records.input.options.snap is not None and raw.shares is None:
        records.input.notices.append("--snap wasn't applied: the file names its links' ends.")
    arcs, weight = _directed_and_measured(raw)
    valid = ~np.isnan(arcs.lengths) & (ends.tails != NO_NODE) & (ends.heads != NO_NODE)
    if not valid.any():
        raise _no_arcs(records)
    kept = slice(None) if valid.all() else valid  # A slice copies nothing.
    if arcs.turned.any():
        ends.tails[arcs.turned], ends.heads[arcs.turned] = ends.heads[arcs.turned], ends.tails[arcs.turned]
    _report_equal_lengths(records, weight, arcs.lengths)
    return Network(
        name=records.input.name,
        tails=ends.tails[kept],
        heads=ends.heads[kept],
        lengths=arcs.lengths[kept],
        back_lengths=None if arcs.back_lengths is None else arcs.back_lengths[kept],
        undirected=arcs.two_way[kept],
        shapes=raw.shapes and raw.shapes.select(np.flatnonzero(valid), arcs.turned[kept]),
        **attributes.of_arcs(raw, weight, valid),
        node_ids=nodes.ids,
        node_labels=nodes.labels,
        node_aliases=nodes.aliases,
        node_columns=nodes.columns,
        coordinates=nodes.coordinates,
        geographic=nodes.frame.is_degrees,
        projection=nodes.frame.projection,
        zones=nodes.zones,
        zone_ids=nodes.zone_ids,
        landmarks=raw.landmarks,
        source=raw.source,
        target=raw.target,
        reading=_reading(raw, weight, arcs.two_way[valid & np.isfinite(arcs.lengths)]),
    )


def _directed_and_measured(raw: RawNetwork) -> tuple[_Arcs, Weight]:
    ways, is_stated = find_travel(raw)
    ways, usable = _for_the_mode(raw, ways)
    along, against = (usable & (ways & way > 0) for way in (int(Way.ALONG), int(Way.AGAINST)))
    weight = choose_weight(raw)
    if raw.arcs.input.options.directed is False and weight.amount.forward != weight.amount.backward:
        # The user makes every link two-way, so where a direction has no length, the other's serves.
        has_back = raw.arcs.numbers(weight.amount.backward) >= 0
        along, against = (
            along & ((raw.arcs.numbers(weight.amount.forward) >= 0) | ~has_back),
            against & has_back,
        )
    ahead, back = measure(raw, weight, along, against)
    two_way, turned = ways == Way.BOTH, ways == Way.AGAINST
    lengths = np.where(usable, ahead if ahead is back else np.where(along, ahead, back), np.inf)
    if ahead is not back:
        lengths[against & np.isnan(back)] = np.nan
    backs = lengths.copy() if ahead is back else np.where(two_way & against, back, lengths)
    settle_twins(raw, two_way, lengths, backs, is_stated=is_stated, has_own_backs=ahead is not back)
    differs = two_way & np.isfinite(lengths) & (backs != lengths)
    return _Arcs(
        turned, two_way, lengths, np.where(differs, backs, lengths) if differs.any() else None
    ), weight


def _for_the_mode(raw: RawNetwork, ways: Ways) -> tuple[Ways, Flags]:
    """A link that the mode may not use at all keeps the direction that it has for others."""
    allowed = ways & modes.allowed(raw.arcs)
    return np.where(allowed == Way.CLOSED, ways, allowed), allowed != Way.CLOSED


def _reading(raw: RawNetwork, weight: Weight, two_way: Flags) -> Reading:
    input = raw.arcs.input
    osm_tags.note_origin(raw.arcs, str(weight))
    return Reading(
        options=input.options,
        format=raw.format,
        weight=one_line(str(weight)),
        direction=_direction(two_way),
        details={name: one_line(detail) for name, detail in input.details.items()},
        notices=tuple(map(one_line, dict.fromkeys([*input.skipped(), *input.notices]))),
    )


def _no_arcs(arcs: Records) -> Exception:
    reason = arcs.input.skipped() or ["It may be cut short, or be in another --format."]
    return arcs.input.error(f"no arcs were found. {reason[0]}")


def _direction(undirected: Flags) -> Literal["directed", "undirected", "mixed"]:
    if undirected.all() and len(undirected):
        return "undirected"
    return "mixed" if undirected.any() else "directed"


def _report_equal_lengths(arcs: Records, weight: Weight, lengths: Floats) -> None:
    """Such a column is mostly a placeholder."""
    if (
        weight.amount.forward != HOPS
        and len(finite := lengths[np.isfinite(lengths)]) > 2
        and np.ptp(finite) == 0
    ):
        arcs.input.notices.append(
            f"Every link has the length {number(finite[0])} in {str(weight)!r}, so routes only count links. "
            "--weight can name another column."
        )
