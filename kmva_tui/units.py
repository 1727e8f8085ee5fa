"""Lengths and times as a person would say them."""

import re
from typing import Literal

from kmva_tui.text import number

Unit = Literal["metre", "kilometre", "foot", "mile", "millisecond", "second", "minute", "hour"]

_SPELLINGS: dict[Unit, str] = {
    "metre": "m met(er|re)s?",
    "kilometre": "kms? kilomet(er|re)s?",
    "foot": "ft feet foot",
    "mile": "mi miles?",
    "millisecond": "ms milliseconds?",
    "second": "s secs? seconds?",
    "minute": "mins? minutes?",
    "hour": "h hrs? hours?",
}
# Each symbol with its size, and the amount of it from which the next takes over.
_METRIC = (("m", 1, 999.5), ("km", 1000, None))
_IMPERIAL = (("ft", 1, 999.5), ("mi", 5280, None))
_TIMES = (("s", 1, 59.5), ("min", 60, 119.5), ("h", 3600, None))
_SHORT_TIMES = (("ms", 0.001, 999.5), *_TIMES)
_SCALES = {
    "metre": (_METRIC, 1),
    "kilometre": (_METRIC, 1000),
    "foot": (_IMPERIAL, 1),
    "mile": (_IMPERIAL, 5280),
    "millisecond": (_SHORT_TIMES, 0.001),
    "second": (_TIMES, 1),
    "minute": (_TIMES, 60),
    "hour": (_TIMES, 3600),
}


def unit_in(column: str) -> Unit | None:
    """What a column's title ends in, as in `length_km` or `Time (min)`. Rates have none."""
    words = re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", column).lower())
    if not words or "/" in column or "per" in words or len("".join(words)) == 1 or re.search(r"\d", column):
        return None
    for unit, spellings in _SPELLINGS.items():
        if re.fullmatch(spellings.replace(" ", "|"), words[-1]):
            # `length_min` is the least length.
            return None if is_time(unit) and re.search("len|dist|cost|weight", column.lower()) else unit
    return None


def is_time(unit: Unit | None) -> bool:
    return unit is not None and _SCALES[unit][0] in (_TIMES, _SHORT_TIMES)


def amount(value: float, unit: Unit | None, more_digits: int = 0) -> str:
    """Such as 850 m, 10.2 km or 14 min. Without a unit, the plain number."""
    if unit is None or not value:
        return number(value)
    scale, size = _SCALES[unit]
    symbol, shown = next(
        (symbol, value * size / each)
        for symbol, each, limit in scale
        if not limit or abs(value) * size / each < limit
    )
    if symbol == "h" and 0 < shown < 24 and not more_digits:
        hours, minutes = divmod(round(60 * shown), 60)
        return f"{hours} h {minutes} min".removesuffix(" 0 min")
    digits = (3 if symbol in ("km", "mi", "h") else 2) + more_digits
    is_whole = abs(shown) >= 10 ** (digits - 1)
    return f"{shown:,.0f} {symbol}" if is_whole else f"{number(float(f'{shown:.{digits}g}'))} {symbol}"


def amounts(one: float, other: float, unit: Unit | None) -> tuple[str, str]:
    """With as many digits as it takes to tell them apart."""
    pairs = [(amount(one, unit, more), amount(other, unit, more)) for more in range(4)]
    return next((pair for pair in pairs if pair[0] != pair[1]), pairs[0])
