"""A table of links, wherever it came from, and which of its columns are the ends."""

from collections.abc import Sequence

from kmva_tui.network.read_options import ReadOptions
from kmva_tui.network.reading.inputs import quoted
from kmva_tui.network.reading.nodes import Ends, named_ends, plain_id
from kmva_tui.network.reading.raw_network import RawNetwork
from kmva_tui.network.reading.tables import vocabulary
from kmva_tui.network.reading.tables.headers import HeaderTest
from kmva_tui.network.reading.tables.numerals import is_number
from kmva_tui.network.reading.tables.records import Records, listed


def header_test(options: ReadOptions) -> HeaderTest:
    asked = [name for name in (options.from_column, options.to_column) if name and not name.isdigit()]

    def test(cells: Sequence[str]) -> Sequence[str] | None:
        named = [vocabulary.find(cells, [vocabulary.key(name)]) for name in asked]
        return list(filter(None, named)) or vocabulary.find_ends(cells)

    return test


def raw_from_links(format: str, arcs: Records, has_header: bool = True) -> RawNetwork:
    if not len(arcs) or not arcs.columns:
        return RawNetwork(format, arcs, named_ends(arcs, [], []))
    if _is_matrix(arcs, has_header):
        raise arcs.input.error(
            "this is a matrix. List one link to a row, in the columns from, to and length."
        )
    columns = end_columns(arcs) or _first_two(arcs, has_header)
    if not has_header:
        arcs.input.details["header"] = "none"
    raw = RawNetwork(format, arcs, take_ends(arcs, *columns), doubts_columns=True)
    if not has_header and len(arcs.columns) == 1:
        (raw.weight,) = arcs.columns
    return raw


def end_columns(arcs: Records) -> tuple[str, str] | None:
    """The columns that the options name or, failing that, those with usual names."""
    options = arcs.input.options
    usual = vocabulary.find_ends(arcs.columns) or (None, None)
    tail = usual[0] if options.from_column is None else arcs.named(options.from_column, "--from-column")
    head = usual[1] if options.to_column is None else arcs.named(options.to_column, "--to-column")
    if tail is None and head is None:
        return None
    if tail is None or head is None or tail == head:
        raise arcs.input.error("name two different columns, with both --from-column and --to-column.")
    others = vocabulary.find_ends(name for name in arcs.columns if name not in (tail, head))
    if others and (tail, head) == usual and options.from_column is None:
        arcs.input.notices.append(
            f"The ends were read from {listed((tail, head))}. "
            f"For {listed(others)} instead, give --from-column and --to-column."
        )
    return tail, head


def take_ends(arcs: Records, tail: str, head: str) -> Ends:
    arcs.input.details["ends"] = f"{tail} → {head}"
    tails, heads = _without_point_zero(arcs.take(tail), arcs.take(head))
    ends = named_ends(arcs, tails, heads)
    _report_near_names(arcs, ends.nodes.ids)
    return ends


def _is_matrix(table: Records, has_header: bool) -> bool:
    """The names along the top are those down the side."""
    corner, *others = table.columns
    top = others if has_header else [table.cell(name, 0) for name in others]
    side = table.text(corner)[0 if has_header else 1 :]
    return len(top) > 2 and not is_number(corner if has_header else table.cell(corner, 0)) and top == side


def _first_two(arcs: Records, has_header: bool) -> tuple[str, str]:
    """Position decides only where nothing else could be the ends."""
    names = list(arcs.columns)
    lengths = [name for name in names if vocabulary.is_length(name) or name == arcs.input.options.weight]
    if len(names) < 2:
        raise arcs.input.error("this isn't a network in a known format. If it is one, name it with --format.")
    if has_header and (lengths != names[2:] or vocabulary.is_no_length(names[0])):
        aside = " If this lists nodes, open the file of links." if vocabulary.describe_nodes(names) else ""
        raise arcs.input.error(
            f"can't tell which of the columns {listed(names)} are the two ends of a link. "
            f"Name them with --from-column and --to-column.{aside}"
        )
    return names[0], names[1]


def _without_point_zero(tails: Sequence[str], heads: Sequence[str]) -> list[Sequence[str]]:
    """pandas writes 7 as 7.0 in a column that has a gap, which would make two nodes of one."""
    names = {*tails, *heads} - {""}
    floats = {name: plain_id(name) for name in names if name.endswith("0") and plain_id(name) != name}
    if len(floats) == len(names):  # all are written so, and users know them so
        return [tails, heads]
    if not all(plain_id(name).isdigit() for name in names):  # 1.0 may be a name, beside 1.5
        floats = {name: whole for name, whole in floats.items() if whole in names}
    return [[floats.get(cell, cell) for cell in cells] if floats else cells for cells in (tails, heads)]


def _report_near_names(arcs: Records, names: Sequence[str]) -> None:
    seen: dict[str, str] = {}
    for name in names:
        if len(name) > 2 and (other := seen.setdefault(" ".join(name.casefold().split()), name)) != name:
            arcs.input.notices.append(f"{quoted(other)} and {quoted(name)} were read as two different nodes.")
            return
