"""How numbers and other people's text are written for reading, and how a typed list is split."""

import math
import re
import unicodedata

# C0 and C1 controls can drive a terminal; the bidirectional controls reorder what is around them.
_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """The text with everything that a terminal would obey replaced by a visible mark."""
    return _CONTROLS.sub("\ufffd", text)


def storable(text: str) -> str:
    """SQLite and JSON refuse the lone surrogates that stand for undecodable bytes."""
    return text.encode(errors="backslashreplace").decode()


def folded(text: str) -> str:
    """For searching: without case, accents or extra spaces."""
    if not text.isascii():
        text = "".join(
            each for each in unicodedata.normalize("NFKD", text) if not unicodedata.combining(each)
        )
    return " ".join(text.casefold().split())


def split_list(text: str) -> list[str]:
    """Items between commas or on their own lines. Plain numbers may also be apart by spaces or semicolons."""
    items = (item.strip().strip('"') for item in re.split(r"[,\r\n]", text))
    return [
        word
        for item in items
        for word in (re.findall(r"\d+", item) if re.fullmatch(r"[\d\s;]*", item) else [item])
    ]


def one_line(text: str) -> str:
    return printable(" ".join(text.split()))


def number(value: float) -> str:
    """Six significant digits, or every digit before the point."""
    if not math.isfinite(value) or 0 < abs(value) < 1e-4 or abs(value) >= 1e15:
        return f"{value:.6g}"
    return f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:,.6g}"


def percent(share: float) -> str:
    return f"{share:,.0%}" if abs(share) >= 0.1 or share == 0 else f"{share * 100:.2g}%"


def count(amount: int, noun: str) -> str:
    ending = "" if amount == 1 else "es" if noun.endswith(("ch", "s")) else "s"
    return f"{amount:,} {noun}{ending}"


def rough_duration(seconds: float) -> str:
    """For an estimate: in one unit."""
    for unit, size in ("year", 31_557_600), ("day", 86_400), ("hour", 3600), ("minute", 60):
        if seconds >= 1.5 * size:
            return count(round(seconds / size), unit)
    return count(max(round(seconds), 1), "second")


def duration(seconds: float) -> str:
    if seconds < 1:
        return f"{seconds * 1000:.0f} ms"
    if seconds < 60:
        return f"{seconds:.1f} s"
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes} min {rest} s" if minutes < 60 else f"{minutes // 60} h {minutes % 60} min"
