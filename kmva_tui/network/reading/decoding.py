"""Bytes to text: by the user's word, then the file's own mark, then UTF-8, and only then a guess."""

import codecs
import re
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp949", "cp932", "gb18030", "big5", "cp1253", "cp1254")
_RARER_CODE_PAGES = ("cp1255", "cp1256", "cp1257", "cp874", "koi8_r", "cp850", "mac_roman")
_XML_DECLARATION = re.compile(rb"\s*<\?xml[^>]{0,80}encoding=[\"']([\w-]+)")
_UNLIKE_LATIN = re.compile(
    r"[^\x00-\x7f]{4}"  # Other scripts make whole words of such characters.
    r"|[^\W\d_][£¥³¹¼½¾¿¡¯±¶§¦¬¢¤¨¸†‡‰ƒˆ˜\x80-\x9f]|[£¥³¹¼½¾¯±¶¦¬¢¤¨¸†‡‰ƒˆ˜\x80-\x9f][^\W\d_]"  # noqa: RUF001
    r"|[a-zß-ÿ][À-ÞŠŽŸŒ]|[a-z][„”][a-z]"
)


class Decoded(NamedTuple):
    text: str
    encoding: str
    guessed: bool = False


def decode(data: bytes, encoding: str | None = None) -> Decoded:
    if encoding := encoding or marked_encoding(data):
        return Decoded(data.decode(encoding).lstrip("\ufeff"), encoding)
    try:
        return Decoded(data.decode(), "utf-8")
    except UnicodeDecodeError:
        if declared := _XML_DECLARATION.match(data):
            with suppress(LookupError, UnicodeError):
                return Decoded(data.decode(declared[1].decode()), declared[1].decode().lower())
        if _is_mostly_utf8(data):
            raise
    encoding = _guess_code_page(data)
    return Decoded(data.decode(encoding), encoding, guessed=True)


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of UTF-16 without one, give away."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2], data[1:400:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return encoding
    return None


def _is_mostly_utf8(data: bytes) -> bool:
    """Read as a code page, such a file would spell one name in two ways, and so split a node in two."""
    text = data.decode(errors="replace")
    broken = text.count("\ufffd")
    sound = len(text) - len(text.encode("ascii", "ignore")) - broken
    return sound >= 2 * broken


def _guess_code_page(data: bytes) -> str:
    words = (match[0] for match in re.finditer(rb"[A-Za-z\x80-\xff][@-~\x80-\xff]*", data))
    sample = b" ".join(dict.fromkeys(islice((word for word in words if not word.isascii()), 2000)))
    # Statistics go astray on a few accented names, so the commonest code page needs only to be plausible.
    with suppress(UnicodeError):
        if not _UNLIKE_LATIN.search(sample.decode("cp1252")):
            return "cp1252"
    from charset_normalizer import from_bytes

    usual = [*_CODE_PAGES, *_RARER_CODE_PAGES]
    matches = list(from_bytes(sample, cp_isolation=usual, threshold=0.5))
    if not matches:
        return "latin-1"
    best = min(matches, key=lambda match: (round(match.chaos, 1), -round(match.coherence, 1)))
    return min(
        best.could_be_from_charset, key=lambda name: usual.index(name) if name in usual else len(usual)
    )
