"""Columns that say which way a link may be used, and the many ways in which they spell it."""

from collections.abc import Mapping
from enum import IntFlag

from kmva_tui.network.reading.tables import vocabulary
from kmva_tui.network.reading.tables.numerals import is_missing, is_number, parse_number


class Way(IntFlag):
    CLOSED = 0
    ALONG = 1
    AGAINST = 2
    BOTH = 3


Spellings = Mapping[str, Way]

YES = ("1", "true", "t", "yes", "y")
NO = ("0", "false", "f", "no", "n")


def _spelt(along: str = "", against: str = "", both: str = "", closed: str = "") -> dict[str, Way]:
    lists = {Way.ALONG: along, Way.AGAINST: against, Way.BOTH: both, Way.CLOSED: closed}
    return {word: way for way, words in lists.items() for word in words.split()}


_PLAIN = _spelt(
    along="ft ab forward fwd positive with oneway indirection",
    against="-1 tf ba backward bwd reverse reversed negative against inoppositedirection",
    both="both twoway bothways bothdirections bidirectional bi alternating unknown",
    closed="closed reversible",
)
ONEWAY = _PLAIN | _spelt(along=" ".join(YES), both=" ".join(NO) + " b")
_TWO_WAY = _spelt(along=" ".join(NO), both=" ".join(YES))
_SIGNED = _PLAIN | _spelt(along="1", both="0 b")
_LETTERED = _PLAIN | _spelt(along="f", against="t", both="b", closed="n")
DIRECTED = _spelt(along=" ".join(YES) + " directed", both=" ".join(NO) + " undirected mutual")

_DIRECTION_WORDS = {
    "dir",
    "direction",
    "directionality",
    "trafdir",
    "traveldir",
    "richtung",
    "sens",
    "sentido",
}
# With one of these, it is the direction of something other than travel, or of one kind of traveller.
_OTHER_WORDS = {
    "id",
    "pre",
    "prefix",
    "suf",
    "suffix",
    "post",
    "street",
    "st",
    "name",
    "wind",
    "sign",
    "compass",
}
_OTHER_WORDS |= {
    "bicycle",
    "bike",
    "foot",
    "bus",
    "psv",
    "conditional",
    "lanes",
    "cycleway",
    "moped",
    "from",
    "to",
}
_COMPASS = {
    "north",
    "south",
    "east",
    "west",
    "n",
    "s",
    "e",
    "w",
    "ne",
    "nw",
    "se",
    "sw",
    "in",
    "out",
    "up",
    "down",
}


def kind_of(name: str) -> str | None:
    """`oneway`, `twoway` or `direction`, if the column might be one."""
    words, key = set(vocabulary.words(name)), vocabulary.key(name)
    if words & _OTHER_WORDS:
        return None
    if "oneway" in key:
        return "oneway"
    if key.removeprefix("is") in ("twoway", "bidirectional", "bidir", "bothways", "undirected"):
        return "twoway"
    return "direction" if words & _DIRECTION_WORDS or key in _DIRECTION_WORDS else None


def plain(cell: str) -> str:
    """As the spellings have it; empty if it says nothing."""
    if is_missing(cell):
        return ""
    return (
        "-1"
        if cell in ("-1", "-1.0", "−1")
        else "".join(cell.lower().removesuffix(".0").replace("-", "").replace("_", "").split())
    )


def is_heading(values: set[str]) -> bool:
    """North, inbound or 270: where a link points, and not whether it can be used both ways."""
    if all(map(is_number, values)):
        return any(parse_number(value) > 9 for value in values)
    return all(value.removesuffix("bound").removesuffix("b") in _COMPASS for value in values)


def spellings_for(kind: str | None, values: set[str], are_letters: bool | None) -> Spellings | None:
    """None if the values could mean two things.

    `are_letters` settles a column of only F and T: from and to, as beside a B, or else false and true.
    """
    if kind == "twoway":
        return _TWO_WAY
    if values & {"f", "t"} and values <= _LETTERED.keys():
        are_letters = True if "b" in values or kind != "oneway" else are_letters
        return None if are_letters is None else _LETTERED if are_letters else ONEWAY
    if values & {"ft", "tf"} and not values & {"y", "yes"}:
        return _SIGNED | _spelt(closed="n")  # as ArcGIS has it
    return _SIGNED if kind == "direction" else ONEWAY
