"""Which links the chosen mode of travel may use. The others keep their numbers, but are unusable."""

import re
from collections.abc import Sequence

import numpy as np

from kmva_tui.network.model import Flags
from kmva_tui.network.reading import osm_tags
from kmva_tui.network.reading.inputs import quoted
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
    return _MODE_OF.get(mode.strip().lower(), mode.strip().lower())


def usable(arcs: Records) -> Flags:
    if "mode" in arcs.input.details:  # the format has left out the others
        return np.ones(len(arcs), np.bool_)
    mode = arcs.input.options.mode and usual_name(arcs.input.options.mode)
    if column := arcs.find(_COLUMNS):
        found = _by_column(arcs, column, mode)
    elif osm_tags.has_road_classes(arcs):
        found = _by_tags(arcs, mode)
    elif mode:
        raise arcs.input.error(f"nothing in it says which links {quoted(mode)} may use. Leave out --mode.")
    else:
        return np.ones(len(arcs), np.bool_)
    if mode:
        arcs.input.details["mode"] = f"{mode}, on {found.sum():,} of {count(len(arcs), 'link')}"
    return found


def _by_column(arcs: Records, column: str, mode: str | None) -> Flags:
    """A blank allows everything, as GMNS means it."""
    cells = arcs.text(column)
    uses = _uses(list(dict.fromkeys(cells)))
    named = sorted(set().union(*uses.values()) - {_ALL})
    if not mode:
        if len({frozenset(each) for each in uses.values()}) > 1:
            arcs.input.notices.append(
                f"All links count, though {quoted(column)} limits some. "
                f"--mode keeps those for one of {listed(named)}."
            )
        return np.ones(len(arcs), np.bool_)
    mode = mode if mode in named else _LETTERS.get(mode, mode)
    is_open = {cell: not each.isdisjoint((mode, _ALL)) for cell, each in uses.items()}
    if mode not in named and not (mode in _SAME and any(is_open.values())):
        raise arcs.input.error(
            f"no link allows --mode {mode}. Its {quoted(column)} has {listed(named or [_ALL])}."
        )
    return np.array([is_open[cell] for cell in cells], np.bool_)


def _uses(cells: Sequence[str]) -> dict[str, set[str]]:
    """GMNS and MATSim list words. AequilibraE runs single letters together."""
    words = {cell: re.findall(r"[^\W_]+", cell.lower()) or [_ALL] for cell in cells}
    seen = {word for cell in cells if cell for word in words[cell]}
    plain_letters = [word for word in seen if set(word) <= _LETTERS.keys() or not set(word) & set("aeiou")]
    if all(len(each) == 1 for each in words.values()) and 2 * len(plain_letters) > len(seen):
        return {
            cell: {_LETTERS.get(letter, letter) for letter in words[cell][0]} if cell else {_ALL}
            for cell in cells
        }
    return {cell: set(map(usual_name, each)) for cell, each in words.items()}


def _by_tags(arcs: Records, mode: str | None) -> Flags:
    rows, others = osm_tags.tags_of(arcs, osm_tags.ACCESS_TAGS), osm_tags.not_roads(arcs)
    if others.any():
        arcs.input.notices.append(
            f"Left out as no roads: {count(others.sum(), 'line')}, such as fences or streams."
        )
    if mode and mode not in osm_tags.MODES:
        raise arcs.input.error(f"--mode takes {', '.join(osm_tags.MODES)} here, not {quoted(mode)}.")
    distinct = {id(tags): tags for tags in rows}
    verdicts = {key: osm_tags.admits(tags, mode or "auto") for key, tags in distinct.items()}
    admitted = np.array([verdicts[id(tags)] for tags in rows], np.bool_)
    if not mode and (barred := np.count_nonzero(~admitted & ~others)):
        arcs.input.notices.append(
            f"All roads and paths count, though the tags close {barred:,} to cars. --mode keeps those for "
            "auto, bike or walk."
        )
    return admitted if mode else ~others
