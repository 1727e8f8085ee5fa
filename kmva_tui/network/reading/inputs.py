"""One input being read: its content, and everything that the user should be told about it."""

import bz2
import gzip
import lzma
import math
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from io import BufferedIOBase, BytesIO
from pathlib import Path
from tempfile import SpooledTemporaryFile

from kmva_tui.errors import InputError
from kmva_tui.network.read_options import ReadOptions
from kmva_tui.network.reading import limits
from kmva_tui.network.reading.decoding import decode, marked_encoding
from kmva_tui.text import count, one_line

_UNPACKERS: dict[bytes, Callable[[BytesIO], BufferedIOBase]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh[1-9]1AY": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_SKIPPED_SHOWN = 5


def quoted(text: str) -> str:
    """A piece of the input, safe and short enough for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def plain_name(path: Path) -> str:
    """The file's name in lower case, without the extension of its compression."""
    return re.sub(r"\.(gz|bz2|xz)$", "", path.name.lower())


class Input:
    """Words the errors about one file or graph, and collects its details and notices."""

    def __init__(self, name: str, options: ReadOptions, *, can_skip: bool = True) -> None:
        self.name = name
        self.options = options
        self.unit = "line"
        """What the places in this input are called."""
        self.details: dict[str, str] = {}
        self.notices: list[str] = []
        self.mode_names: dict[str, list[str]] = {}
        """What its own letters for modes, or its groups of them, stand for."""
        self.can_skip = can_skip
        self.most_cells: float = math.inf
        self._skipped: dict[int, str] = {}

    def error(self, cause: str, place: int | None = None) -> InputError:
        where = self.name if place is None else f"{self.name}, {self.unit} {place}"
        return InputError(one_line(f"{where}: {cause}"))

    def reject(self, place: int, cause: str, cure: str = "Correct it") -> None:
        """Refuse the input because of one row or, under --skip-invalid, note that the row is dropped."""
        if not self.options.skip_invalid:
            alternative = ", or drop such rows with --skip-invalid" if self.can_skip else ""
            raise self.error(f"{cause}. {cure}{alternative}.", place)
        self._skipped.setdefault(int(place), cause)

    def skipped(self) -> list[str]:
        """The notice about dropped rows, if there are any."""
        if not self._skipped:
            return []
        places = sorted(self._skipped)
        shown = [f"{self.unit} {place}: {self._skipped[place]}" for place in places[:_SKIPPED_SHOWN]]
        if len(places) > len(shown):
            shown.append(f"and {len(places) - len(shown):,} more")
        return [f"Skipped {count(len(places), 'invalid row')} ({'; '.join(shown)}). They get no arc number."]

    def declared(self, text: str, noun: str, limit: int, place: int | None) -> int:
        """A count that the input announces, checked before anything is allocated for it."""
        if not (text.isascii() and text.isdigit()):
            raise self.error(f"the number of {noun} should be a whole number, not {quoted(text)}.", place)
        if len(text) > 18 or int(text) > limit:
            raise self.error(f"it declares {text[:30]} {noun}, and the limit is {limit:,}.", place)
        return int(text)

    def check_table(self, rows: int, columns: int, noun: str = "columns") -> None:
        """Before it is laid out in memory."""
        if columns > limits.MAX_COLUMNS:
            raise self.error(f"it has {columns:,} {noun}, and the limit is {limits.MAX_COLUMNS:,}.")
        if rows * columns > self.most_cells:
            raise self.error(
                f"its {rows:,} rows and {columns:,} {noun}, nearly all empty, pass the limit of "
                f"{self.most_cells:,} cells for a file of its size. Remove the {noun} that aren't needed."
            )

    def check_arc_count(self, declared: int, found: int, place: int) -> None:
        if found < declared:
            raise self.error(
                f"it declares {declared} arcs but holds {found}, so it seems cut short. "
                "Copy it again, or correct the count.",
                place,
            )
        if found > declared:
            self.notices.append(f"The file declares {declared:,} arcs but holds {found:,}; all were read.")


class InputFile(Input):
    """A file, unpacked if it is compressed and decoded when its text is asked for."""

    def __init__(
        self, path: Path, options: ReadOptions, *, can_skip: bool = True, content: bytes | None = None
    ) -> None:
        super().__init__(path.name or str(path), options, can_skip=can_skip)
        self.path = path
        self.data = self._unpacked(self._stored() if content is None else content)
        self.most_cells = limits.most_cells(len(self.data))
        if not self.data or self.data.isspace():
            raise self.error("the file is empty.")

    @cached_property
    def text(self) -> str:
        """The content with every line ended by a line feed."""
        try:
            decoded = decode(self.data, self.options.encoding)
        except LookupError:
            raise InputError(f"Unknown --encoding {self.options.encoding!r}. Try utf-8 or cp1252.") from None
        except UnicodeError as error:
            raise self._undecodable(error) from None
        if "\0" in decoded.text:
            line = decoded.text.count("\n", 0, decoded.text.index("\0")) + 1
            raise self.error("this is binary data, not text. The file is damaged or isn't a network.", line)
        self.details["encoding"] = decoded.encoding
        if decoded.guessed:
            self.notices.append(
                f"The file isn't UTF-8 and was read as {decoded.encoding}. "
                "If names look wrong, give --encoding."
            )
        text = decoded.text.rstrip("\x1a")  # DOS ends its files so.
        return re.sub(r"\r+\n?", "\n", text) if "\r" in text else text

    def plain_bytes(self) -> bytes:
        """For formats that are ASCII outside their comments: a large file is spared decoding."""
        head = self.data[:4096]
        if self.options.encoding or marked_encoding(head) or (b"\r" in head and b"\n" not in head):
            return self.text.encode(errors="replace")
        return self.data

    def lines(self) -> Iterator[tuple[int, str]]:
        """The lines that aren't blank, each with its number."""
        return ((number, line) for number, line in enumerate(self.text.split("\n"), 1) if line.strip())

    def beside(self, *names: str) -> Path | None:
        """The first of these files that lies in the same folder, in any letter case, compressed or not."""
        try:
            others = sorted(self.path.parent.iterdir(), reverse=True)
        except OSError:
            return None
        found = {plain_name(path): path for path in others if path.name != self.path.name}
        return next((found[name] for name in names if name in found and found[name].is_file()), None)

    @contextmanager
    def optional(self, name: str) -> Iterator[None]:
        """A network can do without its node table, so a fault in that is a notice, not an error."""
        try:
            yield
        except InputError as error:
            self.notices.append(f"The node table was left out, with any labels, positions and zones. {error}")
        else:
            self.details["node table"] = name

    def companion(self, path: Path) -> "InputFile":
        return InputFile(path, ReadOptions(encoding=self.options.encoding), can_skip=False)

    def _stored(self) -> bytes:
        try:
            self._check_size(self.path.stat().st_size)
            if self.path.is_char_device() or self.path.is_block_device():
                raise self.error("this is a device, not a file.")
            return self.path.read_bytes() if self.path.is_file() else self._drained()
        except OSError as error:
            raise InputError(one_line(f"Can't read {self.path}: {error.strerror}.")) from None

    def _drained(self) -> bytes:
        """A pipe doesn't say how long it is, so it waits on disk until that is known."""
        with self.path.open("rb") as pipe, SpooledTemporaryFile(limits.ALWAYS_UNPACKED) as spool:
            while block := pipe.read(2**20):
                spool.write(block)
                self._check_size(spool.tell())
            spool.seek(0)
            return spool.read()

    def _check_size(self, size: int) -> None:
        if size > limits.MAX_BYTES:
            raise self.error(f"the file is larger than the limit of {limits.MAX_BYTES / 2**30:g} GiB.")

    def _unpacked(self, stored: bytes) -> bytes:
        unpack = next((opener for magic, opener in _UNPACKERS.items() if re.match(magic, stored)), None)
        if unpack is None:
            return stored
        limit, content = limits.unpacked_limit(len(stored)), BytesIO()
        try:
            with unpack(BytesIO(stored)) as stream:
                while block := stream.read(2**20):
                    if content.tell() + len(block) > limit:
                        raise self.error(limits.too_large(limit))
                    content.write(block)
        except (OSError, EOFError, zlib.error, lzma.LZMAError):
            raise self.error("the compressed data is damaged or cut short. Copy the file again.") from None
        return content.getvalue()

    def _undecodable(self, error: UnicodeError) -> InputError:
        cure = "The file is damaged, or needs another --encoding."
        if not isinstance(error, UnicodeDecodeError):
            return self.error(f"the text can't be decoded. {cure}")
        line = self.data.count(b"\n", 0, error.start) + 1
        return self.error(f"the text isn't valid {self.options.encoding or error.encoding}. {cure}", line)
