"""The names of columns that say which way a link may be used, and the many ways in which they spell it."""

import re
from collections.abc import Mapping
from enum import IntFlag

import numpy as np
from numpy.typing import NDArray

from kmva_tui.network.reading.tables import vocabulary
from kmva_tui.network.reading.tables.numerals import is_missing, is_number, parse_number
from kmva_tui.network.reading.tables.vocabulary import word_set


class Way(IntFlag):
    CLOSED = 0
    ALONG = 1
    AGAINST = 2
    BOTH = 3


Ways = NDArray[np.int8]
"""Per row, a `Way` or BLANK."""
Spellings = Mapping[str, Way]

BLANK = -1
YES = ("1", "true", "t", "yes", "y")
NO = ("0", "false", "f", "no", "n")


def _spelt(along: str = "", against: str = "", both: str = "", closed: str = "") -> dict[str, Way]:
    lists = {Way.ALONG: along, Way.AGAINST: against, Way.BOTH: both, Way.CLOSED: closed}
    return {word: way for way, words in lists.items() for word in words.split()}


_PLAIN = _spelt(
    along="ft ab forward fwd positive with oneway indirection samedirection sensdirect",
    against="-1 tf ba backward bwd reverse reversed negative against sensinverse "
    "inoppositedirection oppositedirection",
    both="both twoway tw bothways bothdirections bidirectional bi alternating unknown doublesens",
    closed="closed reversible",
)
ONEWAY = _PLAIN | _spelt(along=" ".join(YES), both=" ".join(NO) + " b")
DIRECTED = _spelt(along=" ".join(YES) + " directed", both=" ".join(NO) + " undirected mutual")
_TWO_WAY = _spelt(along=" ".join(NO), both=" ".join(YES))
_SIGNED = _PLAIN | _spelt(along="1", both="0 b")
_LETTERED = _PLAIN | _spelt(along="f", against="t", both="b", closed="n")
# ArcGIS and New York's layers. What is closed there is closed to vehicles.
_FROM_TO = _SIGNED | _spelt(closed="n nv")
_WITH_AGAINST = _spelt(along="w", against="a", both="t", closed="p")

_DIRECTION_WORDS = word_set("dir direction directionality richtung sens sentido")
_DIRECTION_KEY = re.compile(r"(traf+(ic)?|travel|flow)dir(ection)?|fahrtrichtung")
_ONEWAY_KEY = re.compile("oneway|einbahn|sensuniq|sensounic|sentidouni|eenricht")
_LEVEL_WORDS = word_set("layer level lev zlev z elev grade slope sign")
_TRAVELLERS = word_set("bicycle bic bike foot bus psv hgv motor conditional lanes cycleway moped")
_AMOUNTS = word_set("time cost fare price length distance toll")
_NOT_OF_TRAVEL = word_set("id pre prefix suf suffix post street st name wind sign compass")
_COMPASS = word_set("north south east west n s e w ne nw se sw in out up down")


def kind_of(name: str) -> str | None:
    """`oneway`, `twoway` or `direction`, if the name suggests one. A colon marks a tag of something else."""
    words, key = set(vocabulary.words(name)), vocabulary.key(name)
    if ":" in name or words & (_TRAVELLERS | _AMOUNTS):
        return None
    if _ONEWAY_KEY.search(key):
        return "oneway"
    if key.removeprefix("is") in ("twoway", "bidirectional", "bidir", "bothways", "undirected"):
        return "twoway"
    is_direction = (words & _DIRECTION_WORDS and not words & _NOT_OF_TRAVEL) or _DIRECTION_KEY.fullmatch(key)
    return "direction" if is_direction else None


def may_be_direction(name: str, values: set[str]) -> bool | None:
    """For a name of no known kind, such as one cut to ten letters. None if only the values suggest it."""
    words, key = vocabulary.words(name), vocabulary.key(name)
    if not values or not values <= _SIGNED.keys() or ":" in name or _TRAVELLERS.intersection(words):
        return False
    is_cut = len(name) == 10 and bool(words) and len(words[-1]) > 1 and "direction".startswith(words[-1])
    if (is_cut or re.match("direction.|dir(code|cd|of)|.+dir$", key)) and "id" not in words:
        return True
    if not {"-1", "1"} <= values or _LEVEL_WORDS.intersection(words) or vocabulary.is_length(name):
        return False
    return True if re.search("dir|flow|traf|travel|richt", key) else None


def are_signs(values: set[str]) -> bool:
    return values <= {"-1", "0", "1", "ft", "tf", "b", "ab", "ba"}


def plain(cell: str) -> str:
    """As the spellings have it; empty if it says nothing."""
    if is_missing(cell):
        return ""
    return re.sub(r"(?<=[a-z])[-_ ]+(?=[a-z])", "", cell.lower().replace("−", "-").removesuffix(".0"))


def are_from_to(values: set[str]) -> bool:
    """Whatever its name, a column of these can be nothing else."""
    return values >= {"ft", "tf"} and values <= _FROM_TO.keys()


def are_headings(values: set[str]) -> bool:
    """North, inbound or 270: where a link points, and not whether it can be used both ways."""
    if all(map(is_number, values)):
        are_codes = len(values) < 6 and not values.isdisjoint(("1", "-1"))  # with 99 for unknown, perhaps
        return any(parse_number(value) > 9 for value in values) and not are_codes
    return all(value.removesuffix("bound").removesuffix("b") in _COMPASS for value in values)


def spellings_for(kind: str | None, values: set[str], are_letters: bool | None) -> Spellings | None:
    """None if the values could mean two things.

    `are_letters` settles a column of only F and T: from and to, as beside a B, or else false and true.
    """
    if kind == "twoway":
        return _TWO_WAY
    if values & {"w", "a"} and values <= _WITH_AGAINST.keys():
        return _WITH_AGAINST
    if values & {"f", "t"} and values <= _LETTERED.keys():
        are_letters = True if "b" in values or kind != "oneway" else are_letters
        return None if are_letters is None else _LETTERED if are_letters else ONEWAY
    if values & {"ft", "tf"} and not values & {"y", "yes"}:
        return _FROM_TO
    return _SIGNED if kind == "direction" else ONEWAY
