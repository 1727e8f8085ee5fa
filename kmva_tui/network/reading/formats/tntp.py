"""TNTP, the format of the Transportation Networks for Research collection."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from kmva_tui.network.model import NumberedIds
from kmva_tui.network.reading import limits
from kmva_tui.network.reading.inputs import InputFile, plain_name, quoted
from kmva_tui.network.reading.nodes import Nodes, numbered_ends, whole_number
from kmva_tui.network.reading.raw_network import RawNetwork
from kmva_tui.network.reading.tables import vocabulary
from kmva_tui.network.reading.tables.numerals import is_number
from kmva_tui.network.reading.tables.records import Records, distinct_names

WEIGHT = "free_flow_time"
_STANDARD = (
    "init_node",
    "term_node",
    "capacity",
    "length",
    WEIGHT,
    "b",
    "power",
    "speed",
    "toll",
    "link_type",
)
_TIMES = ("freeflowtime", "fftt", "fft", "ftime", "fftime", "freeflowtraveltime", "freeflow", "t0")
_NAME = re.compile(
    r"(?:(?:init|term|tail|head|from|to) node|free flow(?: travel)? time|speed limit|link type|[^\s(]+)"
    r"(?: ?\([^()]*\))?",
    re.IGNORECASE,
)


@dataclass
class Sections:
    """A TNTP file taken apart. Network and trips files share this outline."""

    file: InputFile
    metadata: dict[str, tuple[str, int]] = field(default_factory=dict)
    """By tag, in lower case without spaces: the value and its line."""
    comments: list[str] = field(default_factory=list)
    """Those above the first row, among which is the header."""
    rows: list[tuple[int, str]] = field(default_factory=list)

    @classmethod
    def of(cls, file: InputFile) -> "Sections":
        sections = cls(file)
        for line, text in file.lines():
            start = text.lstrip()
            if start[0] == "<" and (tag := re.match(r"<([^<>]*)>([^~]*)", start)):
                sections.metadata[vocabulary.key(tag[1])] = (tag[2].strip(), line)
            elif start[0] not in "~#":
                sections.rows.append((line, text.partition("~")[0]))
            elif not sections.rows:
                sections.comments.append(start[1:])
        return sections

    def count(self, tag: str, noun: str, limit: int) -> int | None:
        value, line = self.metadata.get(tag, ("", 0))
        return self.file.declared(value, noun, limit, line) if value not in ("", "-1") else None


def read(file: InputFile) -> RawNetwork:
    sections = Sections.of(file)
    first_row = sections.rows[0][1] if sections.rows else ""
    if vocabulary.describe_nodes(first_row.split()):
        raise file.error("this lists nodes. Open the network's _net file, which finds this one beside it.")
    if first_row.lstrip().lower().startswith("origin"):
        raise file.error("this is a trip table. Open the network's _net file, and give this one to --demand.")
    names = _header(sections)
    if (declared := sections.count("numberoflinks", "links", limits.MAX_ARCS)) is not None:
        file.check_arc_count(declared, len(sections.rows), sections.metadata["numberoflinks"][1])
    arcs, tails, heads = _links(file, sections.rows, names)
    zones = _declared_zones(sections, max(tails + heads, default=0))
    ends = numbered_ends(np.array(tails, np.int64), np.array(heads, np.int64), zones)
    _mark_zones(sections, ends.nodes)
    _add_node_file(file, ends.nodes)
    return RawNetwork("tntp", arcs, ends, weight=WEIGHT, doubts_columns=True)


def _header(sections: Sections) -> list[str]:
    """The columns' names: from a bare first row, the last comment that holds some, or the standard."""
    if sections.rows and vocabulary.find_ends(_names(sections.rows[0][1])):
        sections.comments.append(sections.rows.pop(0)[1])
    for names in map(_names, reversed(sections.comments)):
        standard = {vocabulary.key(name) for name in names[2:]} & {
            "capacity",
            "length",
            "freeflowtime",
            "power",
        }
        if vocabulary.find_ends(names[:3]) or (len(standard) > 1 and vocabulary.key(names[2]) in standard):
            return names
    sections.file.details["header"] = "none, so the standard order of columns"
    return list(_STANDARD)


def _names(header: str) -> list[str]:
    header = header.partition(";")[0].strip()
    names = re.split(r"\s*\t\s*|\s{2,}(?!\()", header) if header.count("\t") > 1 else _NAME.findall(header)
    return [WEIGHT if vocabulary.key(name) in _TIMES else name for name in names]


def _links(
    file: InputFile, rows: list[tuple[int, str]], names: list[str]
) -> tuple[Records, list[int], list[int]]:
    layout = _Layout([text for _, text in rows], len(names))
    names = distinct_names([*names, *[""] * (layout.usual - len(names))])
    ends = [names.index(name) for name in vocabulary.find_ends(names[:3]) or names[:2]]
    table, lines, tails, heads = [], [], [], []
    for line, text in rows:
        cells = layout.cells(text)
        if cells is None:
            file.reject(
                line, f"expected {layout.usual} fields like the other links, found {quoted(text.strip())}"
            )
            continue
        cells += [""] * (len(names) - len(cells))
        tail, head = whole_number(cells[ends[0]]), whole_number(cells[ends[1]])
        if tail is None or head is None:
            file.reject(line, f"node {quoted(cells[ends[0 if tail is None else 1]])} isn't a whole number")
            continue
        table.append(cells)
        lines.append(line)
        tails.append(tail)
        heads.append(head)
    columns = {name: [cells[at] for cells in table] for at, name in enumerate(names) if at not in ends}
    return Records(file, dict(columns), lines), tails, heads


class _Layout:
    """Tabs both pad fields and delimit empty ones. Only a row that is short of fields has empty ones."""

    def __init__(self, rows: list[str], named: int) -> None:
        sample = [row.partition(";")[0] for row in rows[:: len(rows) // 500 + 1]]
        self.named = named
        self.usual = _commonest(len(self._filled(row)) for row in sample)
        self.indent = _commonest(row[: len(row) - len(row.lstrip())].count("\t") for row in sample)
        self.width = max(self.usual, named)

    def cells(self, row: str) -> list[str] | None:
        row, _, beyond = row.partition(";")
        cells = self._filled(row)
        if beyond.strip("; \t")[:1].isdigit() or len(cells) > self.width:
            return None
        if len(cells) == self.width:
            return cells
        tabbed = [cell.strip() for cell in row.split("\t")]
        tabbed = tabbed[self.indent :] if not any(tabbed[: self.indent]) else tabbed
        if (
            len(tabbed) >= self.usual
            and not any(tabbed[self.width :])
            and list(filter(None, tabbed)) == cells
        ):
            return tabbed[: self.width]
        return cells if len(cells) >= self.usual else None

    def _filled(self, row: str) -> list[str]:
        """A space separates too, unless the tabs alone give one field to each name."""
        cells = row.split()
        if len(cells) <= self.named:
            return cells
        tabbed = [cell.strip() for cell in row.split("\t") if cell.strip()]
        has_words = any(cell[0].isalpha() for cell in cells)
        return tabbed if has_words and len(tabbed) == self.named else cells


def _commonest(values: Iterable[int]) -> int:
    counts = Counter(values)
    return max(counts, key=lambda value: (counts[value], value), default=0)


def _declared_zones(sections: Sections, highest: int) -> range:
    """Zones are nodes even without links, so that trips can name them, unless the ids aren't 1, 2, 3..."""
    nodes = sections.count("numberofnodes", "nodes", limits.MAX_NODES) or 0
    zones = sections.count("numberofzones", "zones", limits.MAX_NODES) or 0
    return range(1, zones + 1) if highest <= nodes else range(0)


def _mark_zones(sections: Sections, nodes: Nodes) -> None:
    assert isinstance(nodes.ids, NumberedIds)
    tag = "firstthroughnode" if "firstthroughnode" in sections.metadata else "firstthrunode"
    first_through = sections.count(tag, "the first through node", 10**18) or 0
    if first_through > 1 and (zones := nodes.ids.numbers < first_through).any():
        nodes.zones = zones


def _add_node_file(file: InputFile, nodes: Nodes) -> None:
    name = plain_name(file.path)
    if not (match := re.fullmatch(r"(.*)net(?:work)?(.*?)(\.\w+)?", name)):
        return
    stems = [f"{match[1]}{word}{match[2]}" for word in ("node", "nodes")]
    if path := file.beside(
        *(stem + suffix for stem in stems for suffix in (match[3] or "", ".tntp", ".txt"))
    ):
        with file.optional(path.name):
            _read_node_file(file.companion(path), nodes)


def _read_node_file(file: InputFile, nodes: Nodes) -> None:
    rows = [(line, text.replace(";", " ").split() or [""]) for line, text in Sections.of(file).rows]
    axes = ["x", "y"]
    if rows and not is_number(rows[0][1][0]):
        header = rows.pop(0)[1][1:3]
        if vocabulary.find(header, (*vocabulary.LONGITUDES, *vocabulary.XS)):
            axes = header
    for line, cells in rows:
        if len(cells) < 3 or whole_number(cells[0]) is None:
            raise file.error(f"expected 'NODE X Y', found {quoted(' '.join(cells))}.", line)
    columns = {axis: [cells[at] for _, cells in rows] for at, axis in enumerate(axes, 1)}
    table = Records(file, dict(columns), [line for line, _ in rows])
    nodes.describe(table, [str(whole_number(cells[0])) for _, cells in rows])
