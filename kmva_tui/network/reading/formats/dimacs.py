"""DIMACS: shortest-path files with SPLIB's extensions, and the other challenges' flow and edge files."""

import re
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kmva_tui.network.reading import limits
from kmva_tui.network.reading.dimacs_coordinates import add_coordinates
from kmva_tui.network.reading.inputs import InputFile, quoted
from kmva_tui.network.reading.nodes import Ends, Nodes, Numbers, numbered_ends, whole_number
from kmva_tui.network.reading.raw_network import RawNetwork
from kmva_tui.network.reading.tables.numerals import parse_number
from kmva_tui.network.reading.tables.records import Records

_BLOCK_BYTES = 2**17
_VALUES = {"max": ("capacity",), "min": ("lower bound", "capacity", "cost")}
_FIRST_ARC = re.compile(rb"^[ \t]*[aeAE][ \t]", re.MULTILINE)


def read(file: InputFile) -> RawNetwork:
    parser = _Parser(file)
    for line, block in _blocks(file.plain_bytes()):
        parser.read_block(line, block)
    raw = parser.raw()
    add_coordinates(file, raw.ends.nodes)
    return raw


def _blocks(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Runs of whole lines with the number of their first. The head is one, so the rest are usually arcs."""
    first_arc = _FIRST_ARC.search(data)
    start, end, line = 0, first_arc.start() if first_arc else len(data), 1
    while start < len(data):
        block = data[start:end]
        yield line, block
        line += _line_feeds(block)
        start, end = end, data.find(b"\n", end + _BLOCK_BYTES) + 1 or len(data)


def _line_feeds(block: bytes) -> int:
    return int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n")))


def _load(block: bytes, row_type: np.dtype[np.void]) -> NDArray[Any] | None:
    try:
        with warnings.catch_warnings(action="error"):  # Before 2.3, NumPy only warns as it cuts 1.5 to 1.
            return np.loadtxt(block.decode("latin-1").split("\n"), row_type, comments=None, ndmin=1)
    except (ValueError, Warning):
        return None


class _Parser:
    def __init__(self, file: InputFile) -> None:
        self.file = file
        self.problem = "sp"
        self.problem_line = 0
        self.node_count = self.arc_count = self.arc_lines = 0
        self.letter = "a"
        self.values: tuple[str, ...] | None = None
        """The names of the numbers after an arc's ends, settled by the first arc."""
        self.terminals: dict[str, tuple[int, int]] = {}
        self.parts: list[tuple[NDArray[Any], NDArray[np.int32]]] = []

    def read_block(self, first_line: int, block: bytes) -> None:
        if self.values is None and _FIRST_ARC.match(block):
            self._settle_layout(block.partition(b"\n")[0].decode("latin-1").lower().split())
        if self.values is not None and (arcs := self._only_arcs(block)) is not None:
            self.arc_lines += len(arcs)
            self.parts.append((arcs, np.arange(first_line, first_line + len(arcs), dtype=np.int32)))
            return
        rows, lines = [], []
        for line, text in enumerate(block.decode(errors="replace").split("\n"), first_line):
            if row := self._read_line(line, text):
                rows.append(row)
                lines.append(line)
        if rows:
            self.parts.append((np.array(rows, self._row_type()), np.array(lines, np.int32)))

    def raw(self) -> RawNetwork:
        # Edge files often declare each edge twice and list it once.
        if self.problem_line and not (self.letter == "e" and self.arc_count == 2 * self.arc_lines):
            self.file.check_arc_count(self.arc_count, self.arc_lines, self.problem_line)
        parts = self.parts or [(np.empty(0, self._row_type()), np.empty(0, np.int32))]
        lines = np.concatenate([lines for _, lines in parts])
        tails, heads = (np.concatenate([arcs[end] for arcs, _ in parts]) for end in ("tail", "head"))
        values = {
            name: np.concatenate([arcs[name] for arcs, _ in parts], dtype="f8") for name in self.values or ()
        }
        parts.clear()
        arcs = Records(self.file, dict(values), lines)
        raw = RawNetwork("dimacs", arcs, self._ends(tails, heads), undirected=self.letter == "e")
        raw.source, raw.target = self._terminals(raw.ends.nodes)
        return raw

    def _settle_layout(self, fields: list[str]) -> None:
        self.letter = fields[0]
        self.values = _VALUES.get(self.problem) or (
            ("length",) if len(fields) > 3 or self.letter == "a" else ()
        )

    def _row_type(self, value_type: str = "f8") -> np.dtype[np.void]:
        values = [(name, value_type) for name in self.values or ()]
        return np.dtype([("letter", "S2"), ("tail", "i8"), ("head", "i8"), *values])

    def _only_arcs(self, block: bytes) -> NDArray[Any] | None:
        """The block's arcs if every line is a sound one. Any other block is read line by line."""
        # Whole lengths, which most files have, parse three times as fast.
        arcs = _load(block, self._row_type("i8"))
        if arcs is None and (arcs := _load(block, self._row_type())) is None:
            return None
        highest = self.node_count if self.problem_line else 10**18
        sound = (
            len(arcs) == _line_feeds(block) + (not block.endswith(b"\n"))
            and (arcs["letter"] == self.letter.encode()).all()
            and all(arcs[end].min() >= 0 and arcs[end].max() <= highest for end in ("tail", "head"))
        )
        return arcs if sound else None

    def _read_line(self, line: int, text: str) -> tuple[object, ...] | None:
        fields = text.strip("\x1a").lower().split()
        if not fields or fields[0][0] in "c#%" or fields[0] == "t":
            return None
        if fields[0] in ("a", "e"):
            return self._read_arc(line, fields)
        if fields[0] == "p":
            self._read_problem(line, fields)
        elif fields[0] in ("n", "s"):
            self._read_terminal(line, fields)
        else:
            self.file.reject(
                line, f"{quoted(text.strip())} isn't a DIMACS line, which starts with c, p, n or a"
            )
        return None

    def _read_arc(self, line: int, fields: list[str]) -> tuple[object, ...] | None:
        self.arc_lines += 1
        if self.values is None:
            self._settle_layout(fields)
        if cause := self._fault(fields):
            self.file.reject(line, cause)
            return None
        return (self.letter, *map(whole_number, fields[1:3]), *map(parse_number, fields[3:]))

    def _fault(self, fields: list[str]) -> str | None:
        layout = (self.letter, "tail", "head", *(self.values or ()))
        if len(fields) != len(layout) or fields[0] != self.letter:
            return f"expected {quoted(' '.join(layout))}, found {quoted(' '.join(fields))}"
        for cell in fields[1:3]:
            if (number := whole_number(cell)) is None:
                return f"node {quoted(cell)} isn't a whole number"
            if self.problem_line and number > self.node_count:
                return f"node {number} is beyond the {self.node_count} nodes that the file declares"
        for name, cell in zip(layout[3:], fields[3:], strict=True):
            if np.isnan(parse_number(cell)) or "," in cell:
                return f"the {name} is not a number: {quoted(cell)}"
        return None

    def _read_problem(self, line: int, fields: list[str]) -> None:
        if self.problem_line:
            raise self.file.error("a second p line starts another network. Keep one to a file.", line)
        if len(fields) != 4:
            raise self.file.error(f"expected 'p sp NODES ARCS', found {quoted(' '.join(fields))}.", line)
        self.problem, self.problem_line = fields[1], line
        self.node_count = self.file.declared(fields[2], "nodes", limits.MAX_NODES, line)
        self.arc_count = self.file.declared(fields[3], "arcs", limits.MAX_ARCS, line)

    def _read_terminal(self, line: int, fields: list[str]) -> None:
        role = fields[2] if len(fields) > 2 else "s"
        if role not in ("s", "t"):
            return  # A supply, or a node's weight.
        if len(fields) < 2 or (number := whole_number(fields[1])) is None:
            raise self.file.error(f"expected 'n SOURCE', found {quoted(' '.join(fields))}.", line)
        self.terminals.setdefault(role, (number, line))

    def _ends(self, tails: Numbers, heads: Numbers) -> Ends:
        first = min(int(tails.min(initial=1)), int(heads.min(initial=1)))
        return numbered_ends(tails, heads, range(first, first + self.node_count))

    def _terminals(self, nodes: Nodes) -> tuple[int | None, int | None]:
        found = {}
        for role, (number, line) in self.terminals.items():
            try:
                found[role] = nodes.ids.index(str(number))
            except ValueError:
                raise self.file.error(f"node {number} isn't in the network.", line) from None
        last = len(nodes.ids) - 1
        if "s" in found and last > 0:  # SPLIB names no target: it is the highest node other than the source.
            found.setdefault("t", last - (found["s"] == last))
        return found.get("s"), found.get("t")
