"""Which way each link may be used: by the user's word, a column, a pair of lengths, or else the format."""

from typing import NamedTuple

import numpy as np

from kmva_tui.network.reading import osm_tags
from kmva_tui.network.reading.directions.columns import by_columns, by_directed
from kmva_tui.network.reading.directions.modes import usual_name
from kmva_tui.network.reading.directions.opposite_costs import by_pair, is_of_costs, left_open, length_pair
from kmva_tui.network.reading.inputs import quoted
from kmva_tui.network.reading.nodes import Ends
from kmva_tui.network.reading.raw_network import RawNetwork
from kmva_tui.network.reading.tables.direction_words import BLANK, ONEWAY, Way, Ways
from kmva_tui.network.reading.tables.records import Records

NONE = "none"
FEWEST_TO_JUDGE = 8


class Travel(NamedTuple):
    ways: Ways
    is_stated: bool
    """Two-way links were said to be undirected. Otherwise they are streets, which may be listed each way."""


def find_travel(raw: RawNetwork) -> Travel:
    arcs, options = raw.arcs, raw.arcs.input.options
    usual = np.where(np.broadcast_to(raw.undirected, len(arcs)), Way.BOTH, Way.ALONG).astype(np.int8)
    if (options.direction or "").lower() == NONE:
        return Travel(usual, raw.states_direction)
    pair = length_pair(arcs)
    is_open = left_open(arcs, pair)
    if options.directed is not None:
        both = np.where(is_open == Way.CLOSED, Way.CLOSED, Way.BOTH)
        return Travel((is_open & Way.ALONG if options.directed else both).astype(np.int8), True)
    if (ways := by_directed(raw)) is not None:
        return Travel(np.where(ways == BLANK, usual, ways) & is_open, True)
    ways = by_columns(raw, is_needed=not is_of_costs(pair))
    if ways is None and pair:
        ways = by_pair(arcs, pair)
    if ways is None:
        _report_rows_without_a_way_back(raw)
        ways = _with_implied(arcs, np.full(len(arcs), BLANK, np.int8), usual)
    else:
        ways = _with_implied(arcs, ways, Way.BOTH)
    return Travel(_as_the_ends_run(raw, ways & is_open), raw.states_direction and usual.min() == Way.BOTH)


def _with_implied(arcs: Records, ways: Ways, blank: Way | Ways) -> Ways:
    """Roundabouts and motorways are one-way unless told, and one-way streets mostly aren't on foot."""
    filled = np.where(ways == BLANK, blank, ways).astype(np.int8)
    if "mode" in arcs.input.details:  # the format has applied its tags
        return filled
    mode = usual_name(arcs.input.options.mode or "auto") if osm_tags.has_road_classes(arcs) else "auto"
    if not arcs.find(("junction", "highway")) or (mode == "auto" and not (filled == Way.BOTH).any()):
        return filled
    keys = [key for key in osm_tags.DIRECTION_TAGS if key != "oneway"]
    rows = osm_tags.tags_of(arcs, keys)
    applies = np.array([osm_tags.oneway(tags, mode) for tags in rows])
    implied = (applies == "yes") & (ways == BLANK) & (filled == Way.BOTH)
    if implied.any():
        arcs.input.details.setdefault("direction from", "roundabouts and motorways")
    own = np.array([ONEWAY.get(osm_tags.own_oneway(tags, mode), BLANK) for tags in rows], np.int8)
    return np.select(
        [implied & (own == BLANK), (own != BLANK) & (ways != Way.CLOSED)], [Way.ALONG, own], filled
    ).astype(np.int8)


def _as_the_ends_run(raw: RawNetwork, ways: Ways) -> Ways:
    """An undirected graph has a link's ends in any order. OSMnx notes the true one in `from` and `to`."""
    arcs, ends = raw.arcs, raw.ends
    is_one_way = (ways == Way.ALONG) | (ways == Way.AGAINST)
    if not is_one_way.any() or "direction from" not in arcs.input.details:
        return ways
    if "from" in arcs.columns and "to" in arcs.columns:
        ids, rows = ends.nodes.ids, np.flatnonzero(is_one_way).tolist()
        froms, tos = arcs.text("from"), arcs.text("to")
        turned = [
            row for row in rows if (ids[ends.heads[row]], ids[ends.tails[row]]) == (froms[row], tos[row])
        ]
        ways[turned] ^= Way.BOTH
    elif raw.format in ("networkx", "igraph") and np.all(raw.undirected):
        raise arcs.input.error(
            f"the graph is undirected, so {quoted(arcs.input.details['direction from'])} can't say which "
            "way its one-way links run. Pass a directed graph, or direction='none'."
        )
    return ways


def _report_rows_without_a_way_back(raw: RawNetwork) -> None:
    """Some tables list a two-way road once and others twice, and nothing in them says which."""
    is_table = raw.format in ("table", "xlsx", "geojson", "layer") and raw.undirected is False
    if is_table and len(raw.arcs) >= FEWEST_TO_JUDGE and _is_mostly_one_way(raw.ends):
        raw.arcs.input.notices.append(
            "Each row is one arc, and few have a row for the way back. "
            "If links go both ways, give --undirected; --directed confirms that they don't."
        )


def _is_mostly_one_way(ends: Ends) -> bool:
    tails, heads = ends.tails.astype(np.int64), ends.heads.astype(np.int64)
    pairs, opposites = np.sort(tails << 32 | heads), (heads << 32 | tails)[:: len(tails) // 1000 + 1]
    found = pairs[np.searchsorted(pairs, opposites) % len(pairs)] == opposites
    return bool(found.mean() < 0.1)
