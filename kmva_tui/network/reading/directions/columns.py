"""Each link's direction from a column. One that might say it, and can't be read, is refused by name."""

import numpy as np

from kmva_tui.network.reading import osm_tags
from kmva_tui.network.reading.inputs import quoted
from kmva_tui.network.reading.nodes import NO_NODE
from kmva_tui.network.reading.raw_network import RawNetwork
from kmva_tui.network.reading.tables import direction_words as words
from kmva_tui.network.reading.tables import vocabulary
from kmva_tui.network.reading.tables.direction_words import BLANK, Spellings, Way, Ways, kind_of, plain
from kmva_tui.network.reading.tables.records import Records, listed

MOST_REPEATED = 0.2
_UNKNOWN = -2
_GEPHI_TYPES = {"directed", "undirected", "mutual", ""}
_WAY_OUT = "Name the right column with --direction, or ignore them all with --direction none"


def by_directed(raw: RawNetwork) -> Ways | None:
    """From GMNS's `directed`, or Gephi's `Type`."""
    if (column := _directed_column(arcs := raw.arcs)) is None:
        return None
    ways = _without_unknown(
        raw, column, _looked_up(arcs, column, words.DIRECTED), "should be true or false", "Correct it"
    )
    arcs.take(column)
    arcs.input.details["direction from"] = column
    return ways


def by_columns(raw: RawNetwork, *, is_needed: bool) -> Ways | None:
    """From `oneway` and its like. Several must agree. They aren't needed if the costs give directions too."""
    arcs, asked = raw.arcs, raw.arcs.input.options.direction
    columns = [arcs.named(asked, "--direction")] if asked else _likely_columns(raw)
    read = {column: _read(arcs, column, is_asked=bool(asked)) for column in columns}
    sound = {column: ways for column, ways in read.items() if ways is not None and _UNKNOWN not in ways}
    if columns and not sound and (is_needed or asked):
        sound = {columns[0]: _settled(raw, columns[0], read[columns[0]])}
    if unread := [column for column in columns if column not in sound]:
        arcs.input.notices.append(f"{listed(unread)} wasn't applied: other columns say which way links run.")
    if not sound:
        return None
    arcs.input.details["direction from"] = ", ".join(sound)
    stack = np.array(list(sound.values()))
    ways: Ways = stack.max(axis=0)
    for row in np.flatnonzero(((stack != ways) & (stack != BLANK)).any(axis=0))[:1]:
        raise arcs.input.error(f"{listed(sound)} disagree on the direction. {_WAY_OUT}.", arcs.place(row))
    if not asked and all(kind_of(column) == "direction" for column in sound) and _repeats_rows(raw, ways):
        raise arcs.input.error(
            f"{listed(sound)} might be the direction, but the way back often has a row of its own. If it is, "
            f"give --direction {next(iter(sound))}; if each row is one arc, give --direction none."
        )
    return ways


def _directed_column(arcs: Records) -> str | None:
    if (asked := arcs.input.options.direction) is not None:
        named = arcs.named(asked, "--direction")
        return named if vocabulary.key(named) in ("directed", "isdirected", "type") else None
    if column := arcs.find(("directed", "isdirected")):
        return column
    column = arcs.find(("type",))
    return column if column and set(map(str.lower, arcs.text(column))) <= _GEPHI_TYPES else None


def _likely_columns(raw: RawNetwork) -> list[str]:
    arcs, found = raw.arcs, []
    is_gmns = raw.format == "gmns" or arcs.input.details.get("ends", "").lower().startswith("from_node_")
    for column in arcs.columns:
        if (is_gmns and vocabulary.key(column) == "dirflag") or not arcs.sample(column):
            continue  # GMNS's flag is about how the shape is drawn
        if (kind := kind_of(column)) is None:
            found += [column] * _holds_directions(arcs, column)
        elif kind == "direction" and words.are_headings(_values(arcs, column)):
            _set_aside(arcs, column, "it holds headings, not one-way streets")
        elif _is_openstreetmaps_tag(arcs, column):
            _set_aside(arcs, column, "in OpenStreetMap it is about slopes and roundabouts")
        else:
            found.append(column)
    return found


def _holds_directions(arcs: Records, column: str) -> bool:
    """Whatever its name. Most columns are ruled out by their first values."""
    cells = arcs.columns[column]
    if isinstance(cells, np.ndarray):
        is_short = bool(np.isin(np.nan_to_num(cells[:100]), (-1, 0, 1)).all())
    else:
        is_short = len(set(arcs.sample(column))) < 8
    if not is_short:
        return False
    values = _values(arcs, column)
    verdict = words.are_from_to(values) or words.may_be_direction(column, values)
    if verdict is None:
        _set_aside(arcs, column, f"it holds -1 and 1, so if it is the direction, give --direction {column}")
    return bool(verdict)


def _is_openstreetmaps_tag(arcs: Records, column: str) -> bool:
    """Few ways have that, and never as a sign."""
    if vocabulary.key(column) != "direction" or not osm_tags.has_road_classes(arcs):
        return False
    values = _values(arcs, column)
    return not words.are_signs(values) and (not all(arcs.text(column)) or "clockwise" in "".join(values))


def _set_aside(arcs: Records, column: str, reason: str) -> None:
    arcs.input.notices.append(f"{quoted(column)} wasn't applied: {reason}.")


def _values(arcs: Records, column: str) -> set[str]:
    return set(map(plain, set(arcs.text(column)))) - {""}


def _read(arcs: Records, column: str, *, is_asked: bool) -> Ways | None:
    # Geofabrik's layers have a column fclass, and PostgreSQL writes true as a small t.
    is_sure, has_capitals = is_asked or "fclass" in arcs.columns, not {"F", "T"}.isdisjoint(arcs.text(column))
    are_letters = True if is_sure else None if has_capitals else False
    spellings = words.spellings_for(kind_of(column), _values(arcs, column), are_letters)
    return None if spellings is None else _looked_up(arcs, column, spellings)


def _looked_up(arcs: Records, column: str, spellings: Spellings) -> Ways:
    cells = arcs.text(column)
    ways = {cell: spellings.get(plain(cell), _UNKNOWN) if plain(cell) else BLANK for cell in set(cells)}
    return np.array([ways[cell] for cell in cells], np.int8)


def _settled(raw: RawNetwork, column: str, ways: Ways | None) -> Ways:
    """The only column that could give the directions has values that aren't clear."""
    arcs = raw.arcs
    if ways is None:
        raise arcs.input.error(
            f"F and T in {quoted(column)} may mean from and to, or false and true. For the first, give "
            f"--direction {column}; for the second, write them out. --direction none ignores the column."
        )
    unknown = np.flatnonzero(ways == _UNKNOWN)
    if osm_tags.has_road_classes(arcs) and column == "oneway":  # anyone may type anything there
        arcs.input.notices.append(osm_tags.unclear_oneway(arcs.cell(column, unknown[0])))
        return np.where(ways == _UNKNOWN, Way.BOTH, ways).astype(np.int8)
    return _without_unknown(raw, column, ways, "might be the direction, but means nothing known", _WAY_OUT)


def _without_unknown(raw: RawNetwork, column: str, ways: Ways, fault: str, cure: str) -> Ways:
    for row in np.flatnonzero(ways == _UNKNOWN).tolist():
        cause = f"{quoted(column)} {fault}: {quoted(raw.arcs.cell(column, row))}"
        raw.arcs.input.reject(raw.arcs.place(row), cause, cure)
        raw.ends.tails[row] = NO_NODE
    return np.where(ways == _UNKNOWN, BLANK, ways).astype(np.int8)


def _repeats_rows(raw: RawNetwork, ways: Ways) -> bool:
    """A timetable's 0 and 1, or forward and backward, only label rows that each run from their own `from`."""
    if raw.shares is not None:
        return False
    tails, heads = raw.ends.tails.astype(np.int64), raw.ends.heads.astype(np.int64)
    along = (tails << 32 | heads)[(ways == Way.ALONG) & (tails != heads)]
    repeating = np.isin((heads << 32 | tails)[(ways == Way.AGAINST) | (ways == Way.BOTH)], along)
    return bool(2 * repeating.sum() > MOST_REPEATED * len(ways))
