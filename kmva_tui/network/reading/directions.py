"""Which way each link may be used: by the user's word, a column, a pair of lengths, or else the format."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kmva_tui.network.reading import osm_tags
from kmva_tui.network.reading.direction_words import (
    DIRECTED,
    Spellings,
    Way,
    is_heading,
    kind_of,
    plain,
    spellings_for,
)
from kmva_tui.network.reading.draft import Draft
from kmva_tui.network.reading.inputs import quoted
from kmva_tui.network.reading.modes import usual_name
from kmva_tui.network.reading.nodes import NO_NODE, Ends
from kmva_tui.network.reading.pairs import Pair, find_pairs, pair_for
from kmva_tui.network.reading.tables import vocabulary
from kmva_tui.network.reading.tables.records import Records, listed
from kmva_tui.text import count

Ways = NDArray[np.int8]
"""Per row, a `Way`."""

NONE = "none"
FEWEST_TO_JUDGE = 8
_BLANK, _UNKNOWN = -1, -2
_WAY_OUT = "Name the right column with --direction, or ignore them all with --direction none"


class Travel(NamedTuple):
    ways: Ways
    is_stated: bool
    """Two-way links were said to be undirected. Otherwise they are streets, which may be listed each way."""


def find_travel(draft: Draft) -> Travel:
    arcs, options = draft.arcs, draft.arcs.input.options
    usual = np.where(np.broadcast_to(draft.undirected, len(arcs)), Way.BOTH, Way.ALONG).astype(np.int8)
    if options.directed is not None:
        signed = _by_signs(arcs, _length_pair(arcs))
        both = np.where(signed == Way.CLOSED, Way.CLOSED, Way.BOTH)
        return Travel((signed & Way.ALONG if options.directed else both).astype(np.int8), True)
    if (options.direction or "").lower() == NONE:
        return Travel(usual, draft.states_direction)
    pair = _length_pair(arcs)
    if column := _directed_column(arcs):
        return Travel(_by_directed(draft, column, usual) & _by_signs(arcs, pair), True)
    ways = _by_columns(draft, pair)
    if ways is None and pair:
        ways = _by_pair(arcs, pair)
    elif ways is None:
        _report_rows_without_a_way_back(draft)
    blank = Way.BOTH if ways is not None else usual
    ways = _with_implied(arcs, np.full(len(arcs), _BLANK, np.int8) if ways is None else ways, blank)
    return Travel(
        _as_the_ends_run(draft, ways & _by_signs(arcs, pair)),
        draft.states_direction and usual.min() == Way.BOTH,
    )


def _directed_column(arcs: Records) -> str | None:
    """GMNS has `directed`, and Gephi a `Type`."""
    if (asked := arcs.input.options.direction) is not None:
        named = arcs.named(asked, "--direction")
        return named if vocabulary.key(named) in ("directed", "isdirected", "type") else None
    if column := arcs.find(("directed", "isdirected")):
        return column
    column = arcs.find(("type",))
    is_gephi = column and {cell.lower() for cell in arcs.text(column)} <= {
        "directed",
        "undirected",
        "mutual",
        "",
    }
    return column if is_gephi else None


def _by_directed(draft: Draft, column: str, usual: Ways) -> Ways:
    ways = _looked_up(draft.arcs, column, DIRECTED)
    _reject_unknown(draft, column, ways, "should be true or false", "Correct it")
    draft.arcs.take(column)
    draft.arcs.input.details["direction from"] = column
    return np.where(ways < 0, usual, ways)


def _by_columns(draft: Draft, pair: Pair | None) -> Ways | None:
    """With blanks left blank. Several columns must agree."""
    arcs, asked = draft.arcs, draft.arcs.input.options.direction
    columns = [arcs.named(asked, "--direction")] if asked else _likely_columns(draft)
    read = {
        column: ways for column in columns if (ways := _read(arcs, column, is_asked=bool(asked))) is not None
    }
    sound = {column: ways for column, ways in read.items() if _UNKNOWN not in ways}
    if not sound and columns and not (pair and not asked and vocabulary.key(pair.stem).startswith("cost")):
        column = next(iter(read), columns[0])
        if column not in read:
            raise arcs.input.error(
                f"F and T in {quoted(column)} may mean from and to, or false and true. For the first, give "
                f"--direction {column}; for the second, write them out. --direction none ignores the column."
            )
        _reject_unknown(
            draft, column, read[column], "might be the direction, but means nothing known", _WAY_OUT
        )
        sound = {column: np.where(read[column] == _UNKNOWN, _BLANK, read[column]).astype(np.int8)}
    if not sound:
        return None
    arcs.input.details["direction from"] = ", ".join(sound)
    stack = np.array(list(sound.values()))
    ways = stack.max(axis=0)
    for row in np.flatnonzero(((stack != ways) & (stack != _BLANK)).any(axis=0))[:1]:
        raise arcs.input.error(f"{listed(sound)} disagree on the direction. {_WAY_OUT}.", arcs.place(row))
    return np.asarray(ways)


def _likely_columns(draft: Draft) -> list[str]:
    arcs, found = draft.arcs, []
    # In GMNS it says which way the shape is drawn.
    is_gmns = draft.format == "gmns" or arcs.input.details.get("ends", "").lower().startswith("from_node_")
    for column in arcs.columns:
        if (
            kind_of(column) is None
            or not arcs.sample(column)
            or (is_gmns and vocabulary.key(column) == "dirflag")
        ):
            continue
        if kind_of(column) == "direction" and is_heading(set(map(plain, set(arcs.text(column)))) - {""}):
            arcs.input.notices.append(
                f"The column {quoted(column)} wasn't applied: it holds headings, not one-way streets."
            )
        else:
            found.append(column)
    return found


def _read(arcs: Records, column: str, *, is_asked: bool) -> Ways | None:
    cells = set(arcs.text(column))
    # Geofabrik's layers have a column fclass, and PostgreSQL writes true as a small t.
    are_letters = True if is_asked or "fclass" in arcs.columns else None if cells & {"F", "T"} else False
    spellings = spellings_for(kind_of(column), set(map(plain, cells)) - {""}, are_letters)
    return None if spellings is None else _looked_up(arcs, column, spellings)


def _looked_up(arcs: Records, column: str, spellings: Spellings) -> Ways:
    cells = arcs.text(column)
    ways = {cell: spellings.get(plain(cell), _UNKNOWN) if plain(cell) else _BLANK for cell in set(cells)}
    return np.array([ways[cell] for cell in cells], np.int8)


def _reject_unknown(draft: Draft, column: str, ways: Ways, fault: str, cure: str) -> None:
    for row in np.flatnonzero(ways == _UNKNOWN).tolist():
        cause = f"{quoted(column)} {fault}: {quoted(draft.arcs.cell(column, row))}"
        draft.arcs.input.reject(draft.arcs.place(row), cause, cure)
        draft.ends.tails[row] = NO_NODE


def _with_implied(arcs: Records, ways: Ways, blank: Way | Ways) -> Ways:
    """Roundabouts and motorways are one-way unless told, and one-way streets mostly aren't on foot."""
    filled = np.where(ways == _BLANK, blank, ways).astype(np.int8)
    if "mode" in arcs.input.details:  # the format has applied its tags
        return filled
    mode = usual_name(arcs.input.options.mode or "auto") if osm_tags.has_road_classes(arcs) else "auto"
    if not arcs.find(("junction", "highway")) or (not (filled == Way.BOTH).any() and mode == "auto"):
        return filled
    keys = [key for key in osm_tags.DIRECTION_TAGS if key != "oneway"]
    rows = osm_tags.tags_of(arcs, keys)
    applies = np.array([osm_tags.oneway(tags, mode) for tags in rows])
    implied = (applies == "yes") & (ways == _BLANK) & (filled == Way.BOTH)
    if implied.any():
        arcs.input.details.setdefault("direction from", "roundabouts and motorways")
    is_freed = (applies == "no") & (ways > 0)
    return np.select([implied, is_freed], [Way.ALONG, Way.BOTH], filled).astype(np.int8)


def _length_pair(arcs: Records) -> Pair | None:
    pairs = [
        pair
        for pair in find_pairs(arcs.columns)
        if arcs.is_numeric(pair.forward) or arcs.is_numeric(pair.backward)
    ]
    asked = pair_for(pairs, arcs.input.options.weight or "")
    return asked or next((pair for pair in pairs if vocabulary.is_length(pair.stem)), None)


def _by_pair(arcs: Records, pair: Pair) -> Ways:
    """A link runs in each direction that has a length."""
    ahead, back = arcs.numbers(pair.forward), arcs.numbers(pair.backward)
    for row in np.flatnonzero(((ahead == 0) & (back > 0)) | ((back == 0) & (ahead > 0)))[:1]:
        raise arcs.input.error(
            f"one of {listed(pair[1:])} is 0, which may mean free or closed. Leave it blank for closed, "
            "or name a column of directions with --direction.",
            arcs.place(row),
        )
    arcs.input.details["direction from"] = f"{pair.forward}, {pair.backward}"
    has_ahead, has_back = (np.array([bool(plain(cell)) for cell in arcs.text(name)]) for name in pair[1:])
    return np.where(has_back, np.where(has_ahead, Way.BOTH, Way.AGAINST), Way.ALONG).astype(np.int8)


def _by_signs(arcs: Records, pair: Pair | None) -> Ways:
    """To pgRouting, a negative cost means that the link doesn't run that way."""
    ways = np.full(len(arcs), Way.BOTH, np.int8)
    if pair:
        ways[arcs.numbers(pair.forward) < 0] &= Way.AGAINST
        ways[arcs.numbers(pair.backward) < 0] &= Way.ALONG
    elif (
        "cost" in arcs.columns
        and arcs.input.details.get("ends") == "source → target"
        and arcs.is_numeric("cost")
    ):
        ways[closed := arcs.numbers("cost") < 0] = Way.CLOSED
        if closed.any():
            arcs.input.notices.append(
                f"{count(closed.sum(), 'link')} with a negative cost can't be used, as in pgRouting."
            )
    return ways


def _as_the_ends_run(draft: Draft, ways: Ways) -> Ways:
    """An undirected graph has a link's ends in any order. OSMnx notes the true one in `from` and `to`."""
    arcs, ends = draft.arcs, draft.ends
    is_one_way = (ways == Way.ALONG) | (ways == Way.AGAINST)
    if not is_one_way.any() or "direction from" not in arcs.input.details:
        return ways
    if "from" in arcs.columns and "to" in arcs.columns:
        ids, rows = ends.nodes.ids, np.flatnonzero(is_one_way).tolist()
        froms, tos = arcs.text("from"), arcs.text("to")
        ways[
            [row for row in rows if (ids[ends.heads[row]], ids[ends.tails[row]]) == (froms[row], tos[row])]
        ] ^= Way.BOTH
    elif draft.format in ("networkx", "igraph") and np.all(draft.undirected):
        raise arcs.input.error(
            f"the graph is undirected, so {quoted(arcs.input.details['direction from'])} can't say which "
            "way its one-way links run. Pass a directed graph, or direction='none'."
        )
    return ways


def _report_rows_without_a_way_back(draft: Draft) -> None:
    """Some tables list a two-way road once and others twice, and nothing in them says which."""
    is_table = draft.format in ("table", "xlsx", "geojson", "layer") and draft.undirected is False
    if is_table and len(draft.arcs) >= FEWEST_TO_JUDGE and _is_mostly_one_way(draft.ends):
        draft.arcs.input.notices.append(
            "Each row is one arc, and few have a row for the way back. "
            "If links go both ways, give --undirected; --directed confirms that they don't."
        )


def _is_mostly_one_way(ends: Ends) -> bool:
    tails, heads = ends.tails.astype(np.int64), ends.heads.astype(np.int64)
    pairs, opposites = np.sort(tails << 32 | heads), (heads << 32 | tails)[:: len(tails) // 1000 + 1]
    found = pairs[np.searchsorted(pairs, opposites) % len(pairs)] == opposites
    return bool(found.mean() < 0.1)
