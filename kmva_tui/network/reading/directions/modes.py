"""Which links the chosen mode of travel may use. The others keep their numbers, but are unusable."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from kmva_tui.network.model import Flags
from kmva_tui.network.reading import osm_tags
from kmva_tui.network.reading.inputs import quoted
from kmva_tui.network.reading.tables import vocabulary
from kmva_tui.network.reading.tables.direction_words import Way, Ways
from kmva_tui.network.reading.tables.records import Records, listed
from kmva_tui.text import count

_COLUMNS = ("alloweduses", "alloweduse", "modes", "allowedmodes")
_SAME = {
    "auto": ("auto", "car", "cars", "drive", "sov", "motor", "motorvehicle"),
    "bike": ("bike", "bicycle", "cycle", "cycling"),
    "walk": ("walk", "foot", "ped", "pedestrian", "walking"),
}
_MODE_OF = {word: mode for mode, words in _SAME.items() for word in words}
_LETTERS = {"c": "auto", "b": "bike", "w": "walk", "t": "transit"}
_ALL = "all"


def usual_name(mode: str) -> str:
    return _MODE_OF.get(mode.strip().lower().replace("_", ""), mode.strip().lower())


def allowed(arcs: Records) -> Ways:
    """Per row, the directions in which the mode may use it."""
    everywhere, asked = np.full(len(arcs), Way.BOTH, np.int8), (arcs.input.options.mode or "").strip()
    if "mode" in arcs.input.details:  # the format has left out the others
        return everywhere
    if column := arcs.find(_COLUMNS):
        ways = everywhere * _by_column(arcs, column, asked)
    elif column := arcs.find(("tsysset",)):
        ways = _by_visums_systems(arcs, column, asked)
    elif osm_tags.has_road_classes(arcs):
        ways = everywhere * _by_tags(arcs, usual_name(asked))
    elif asked:
        raise arcs.input.error(f"nothing in it says which links {quoted(asked)} may use. Leave out --mode.")
    else:
        return everywhere
    if asked:
        usable = np.count_nonzero(ways)
        arcs.input.details["mode"] = f"{usual_name(asked)}, on {usable:,} of {count(len(arcs), 'link')}"
    return ways


def _by_visums_systems(arcs: Records, column: str, asked: str) -> Ways:
    """A direction with no transport system is closed."""

    def is_open(name: str) -> Flags:
        return np.logical_and(_by_column(arcs, name, asked), list(map(bool, arcs.text(name))))

    reverse = vocabulary.find(arcs.columns, ("rtsysset",)) or column
    return (is_open(column) * Way.ALONG | is_open(reverse) * Way.AGAINST).astype(np.int8)


def _by_column(arcs: Records, column: str, asked: str) -> Flags:
    """A blank allows everything, as GMNS means it."""
    cells = arcs.text(column)
    codes = _codes(list(dict.fromkeys(cells)), arcs.input.mode_names)
    uses = {
        cell: {name for code in each for name in _names(code, arcs.input.mode_names)}
        for cell, each in codes.items()
    }
    named = sorted(set().union(*uses.values()) - {_ALL})
    if not asked:
        if len({frozenset(each) for each in uses.values()}) > 1:
            arcs.input.notices.append(
                f"All links count, though {quoted(column)} limits some. "
                f"--mode keeps those for one of {listed(named)}."
            )
        return np.ones(len(arcs), np.bool_)
    is_code = len(asked) == 1 and any(asked in each for each in codes.values())
    mode = usual_name(asked)
    is_open = {
        cell: (asked in codes[cell] if is_code else mode in each) or _ALL in each
        for cell, each in uses.items()
    }
    if not (is_code or mode in named or (mode in _SAME and any(is_open.values()))):
        raise arcs.input.error(
            f"no link allows --mode {mode}. Its {quoted(column)} has {listed(named or [_ALL])}."
        )
    return np.array([is_open[cell] for cell in cells], np.bool_)


def _codes(cells: Sequence[str], known: Mapping[str, Sequence[str]]) -> dict[str, list[str]]:
    """GMNS and MATSim list words. AequilibraE runs single letters together, and their case matters."""
    words = {cell: re.findall(r"\w+", cell) or [_ALL] for cell in cells}
    seen = {word for cell in cells if cell for word in words[cell]}
    letters = {*_LETTERS, *(word for word in [*seen, *known] if len(word) == 1)}
    spelt = [word for word in seen if set(word) <= letters or not set(word.lower()) & set("aeiou")]
    has_words = any(len(each) > 1 for each in words.values()) or not _MODE_OF.keys().isdisjoint(
        map(str.lower, seen)
    )
    if not has_words and (2 * len(spelt) > len(seen) or "c" in seen):
        return {cell: list(words[cell][0]) if cell else [_ALL] for cell in cells}
    return words


def _names(code: str, known: Mapping[str, Sequence[str]]) -> list[str]:
    """The file's own list of modes or of groups comes first."""
    if meanings := known.get(code) or (len(code) > 1 and known.get(code.lower())):
        return list(map(usual_name, [*meanings, *[code] * (len(code) > 1)]))
    return [_LETTERS.get(code.lower(), code) if len(code) == 1 else usual_name(code)]


def _by_tags(arcs: Records, mode: str) -> Flags:
    others = osm_tags.not_roads(arcs)
    if others.any():
        arcs.input.notices.append(
            f"Left out as no roads: {count(others.sum(), 'line')}, such as fences or streams."
        )
    if mode and mode not in osm_tags.MODES:
        raise arcs.input.error(f"--mode takes {', '.join(osm_tags.MODES)} here, not {quoted(mode)}.")
    admitted = osm_tags.admitted(arcs, mode or "auto")
    if not mode and (barred := np.count_nonzero(~admitted & ~others)):
        arcs.input.notices.append(
            f"All roads and paths count, though the tags close {barred:,} to cars. --mode keeps those for "
            "auto, bike or walk."
        )
    return admitted if mode else ~others
