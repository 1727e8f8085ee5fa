"""Pajek's .net files, and .paj projects that hold one network."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from kmva_tui.network.reading import limits
from kmva_tui.network.reading.graphs import Attributes
from kmva_tui.network.reading.inputs import InputFile, quoted
from kmva_tui.network.reading.nodes import numbered_ends, whole_number
from kmva_tui.network.reading.raw_network import RawNetwork
from kmva_tui.network.reading.tables.numerals import is_number, parse_number
from kmva_tui.network.reading.tables.records import Records

_TOKEN = re.compile(r'"([^"]*)"|(\S+)')
_NOT_NETWORKS = ("partition", "vector", "permutation", "cluster", "hierarchy")
_DRAWING_KEYS = {"c", "p", "w", "s", "a", "ap", "lp", "lr", "lphi", "lc", "la", "fos", "font"}
_DRAWING_KEYS |= {"h1", "h2", "a1", "a2", "k1", "k2"}


@dataclass
class _Section:
    kind: str
    arguments: list[str]
    line: int
    rows: list[tuple[int, list[str]]] = field(default_factory=list)


def read(file: InputFile) -> RawNetwork:
    vertices, *others = _sections(file)
    parser = _Parser(file, vertices)
    for section in others:
        parser.read_section(section)
    # Pajek takes a missing weight as 1. Among given weights it is more likely a fault, so it stays blank.
    arcs = Records.of(file, parser.rows, parser.lines)
    tails, heads = np.array(parser.pairs, np.int64).reshape(-1, 2).T
    ends = numbered_ends(tails, heads, range(parser.first, parser.first + parser.node_count))
    ends.nodes.describe(*_vertex_table(file, vertices))
    return RawNetwork("pajek", arcs, ends, np.array(parser.undirected, np.bool_), states_direction=True)


def _sections(file: InputFile) -> list[_Section]:
    """Those of the network, beginning with its vertices."""
    sections = [_Section("network", [], 1)]
    for line, text in file.lines():
        tokens = ["".join(groups) for groups in _TOKEN.findall(text)]
        if tokens[0].startswith("*"):
            sections.append(_Section(tokens[0][1:].lower(), tokens[1:], line))
        elif not tokens[0].startswith(("%", "#")):
            sections[-1].rows.append((line, tokens))
    kept, in_network = [], True
    for section in sections:
        if section.kind in ("network", *_NOT_NETWORKS):
            in_network = section.kind == "network"
        elif in_network:
            kept.append(section)
    if not kept or kept[0].kind != "vertices" or not kept[0].arguments:
        raise file.error("a Pajek network starts with '*Vertices COUNT'.", kept[0].line if kept else None)
    return kept


def _vertex_table(file: InputFile, vertices: _Section) -> tuple[Records, list[str]]:
    rows = []
    for line, tokens in vertices.rows:
        if whole_number(tokens[0]) is None:
            raise file.error(f"expected a vertex's number, found {quoted(tokens[0])}.", line)
        placed = len(tokens) > 3 and is_number(tokens[2]) and is_number(tokens[3])
        rows.append(dict(zip(("label", "x", "y") if placed else ("label",), tokens[1:], strict=False)))
    table = Records.of(file, rows, [line for line, _ in vertices.rows])
    return table, [str(whole_number(tokens[0])) for _, tokens in vertices.rows]


class _Parser:
    def __init__(self, file: InputFile, vertices: _Section) -> None:
        self.file = file
        self.node_count = file.declared(vertices.arguments[0], "vertices", limits.MAX_NODES, vertices.line)
        self.first = 0 if vertices.rows and vertices.rows[0][1][0] == "0" else 1
        self.first_mode = whole_number("".join(vertices.arguments[1:2])) or 0
        self.pairs: list[tuple[int, int]] = []
        self.undirected: list[bool] = []
        self.rows: list[Attributes] = []
        self.lines: list[int] = []
        self.relations: dict[str, str] = {}

    def read_section(self, section: _Section) -> None:
        undirected = section.kind.startswith("edges")
        if section.kind in ("arcs", "edges"):
            for line, tokens, relation in self._rows(section):
                self._add(line, [*tokens, "", ""][:2], undirected, relation | _attributes(tokens[2:]))
        elif section.kind in ("arcslist", "edgeslist"):
            for line, tokens, relation in self._rows(section):
                for head in tokens[1:]:
                    self._add(line, [tokens[0], head], undirected, relation)
        elif section.kind == "matrix":
            self._read_matrix(section)
        elif section.kind == "vertices":
            raise self.file.error("a second network starts here. Keep one to a file.", section.line)
        else:
            raise self.file.error(f"{quoted('*' + section.kind)} isn't a section of Pajek's.", section.line)

    def _rows(self, section: _Section) -> Iterator[tuple[int, list[str], Attributes]]:
        """A section may be of one relation, `*Arcs :2 "Red"`, and a row may name its own: `2: 1 3`."""
        heading = " ".join(section.arguments)
        usual = re.fullmatch(r": ?(\d+) ?(.*)", heading)
        if usual and usual[2]:
            self.relations[usual[1]] = usual[2]
        for line, tokens in section.rows:
            own = re.fullmatch(r"(\d+):(.*)", tokens[0])
            found, cells = own or usual, [*filter(None, [own[2]]), *tokens[1:]] if own else tokens
            yield line, cells, {"relation": self.relations.get(found[1], found[1])} if found else {}

    def _add(self, line: int, ends: list[str], undirected: bool, attributes: Attributes) -> None:
        numbers = []
        for cell in ends:
            number = whole_number(cell)
            if number is None or not 0 <= number - self.first < self.node_count:
                self.file.reject(line, f"{quoted(cell)} isn't one of the {self.node_count} vertices' numbers")
                return
            numbers.append(number)
        self.pairs.append((numbers[0], numbers[1]))
        self.undirected.append(undirected)
        self.rows.append(attributes)
        self.lines.append(line)

    def _read_matrix(self, section: _Section) -> None:
        """In a two-mode network, rows are the first mode, columns the second, and links undirected."""
        cells = [(line, cell) for line, tokens in section.rows for cell in tokens]
        height, width = self.first_mode or self.node_count, self.node_count - self.first_mode
        if len(cells) != height * width or width < 0:
            cause = f"the matrix should have {height} × {width} values but has {len(cells)}. Is it cut short?"
            raise self.file.error(cause, section.line)
        for at, (line, cell) in enumerate(cells):
            if parse_number(cell) != 0:
                ends = [str(self.first + at // width), str(self.first + self.first_mode + at % width)]
                self._add(line, ends, self.first_mode > 0, {"weight": cell})


def _attributes(tokens: list[str]) -> Attributes:
    """The weight, then pairs of key and value: Pajek's own for drawing, and any that NetworkX adds."""
    found = {}
    if tokens and (len(tokens) % 2 or is_number(tokens[0])):
        found["weight"], *tokens = tokens
    for key, value in zip(tokens[::2], tokens[1::2], strict=False):
        if key.lower() not in _DRAWING_KEYS:
            found["label" if key == "l" else key] = value
    return found
